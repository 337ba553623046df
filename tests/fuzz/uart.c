/*
 * What a WF57M sends, as bursts: a byte with the length and, in its top bit, whether the module
 * then falls silent; the bytes; a pause in units of 5 ms. Afterwards the driver finds its way back.
 */
#include "tests/fuzz/rig.h"

#define MOST_BURSTS 48

void fuzz_one(struct input input)
{
	struct fuzz_rig rig;

	rig_open(&rig, sample_config(SAMPLE_MSERIES), NULL);
	rig_connect(&rig, SIM_CURRENT);
	for (int i = 0; i < MOST_BURSTS && input.size > 0; i++) {
		uint8_t header = take_byte(&input);
		struct input burst = take_bytes(&input, header & 0x0F);

		rig.mute = header & 0x80;
		mseries_protocol.receive(rig.mseries, burst.data, burst.size);
		rig_pass(&rig, MSEC(5) * take_byte(&input));
	}
	rig.mute = false;
	rig_require_shown(&rig);
	rig_close(&rig);
}
