#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "canopen/slcan.h"
#include "util/buffer.h"

/* Frames as candump writes them, "!" for a refusal and "?" for garbage. */
static void assert_reads_as(const char *bytes, const char *expected)
{
	struct slcan_reader reader = { 0 };
	AUTO_BUFFER seen = { 0 };
	struct can_msg msg;

	for (; *bytes; bytes++) {
		enum slcan_line line = slcan_read(&reader, *bytes, &msg);

		if (line == SLCAN_REFUSAL || line == SLCAN_GARBAGE)
			buffer_add_text(&seen, line == SLCAN_REFUSAL ? "!" : "?");
		if (line != SLCAN_FRAME)
			continue;
		buffer_printf(&seen, "[%03X#", msg.id);
		for (size_t i = 0; i < msg.length; i++)
			buffer_printf(&seen, "%02X", msg.data[i]);
		buffer_add_text(&seen, "]");
	}
	assert_string_equal(buffer_text(&seen), expected);
}

static void encodes_the_data_sheets_frame(void **state UNUSED)
{
	const struct can_msg write = { 0x67B, 8, { 0x2B, 0x00, 0x20, 0x07, 0x64 } };
	char line[SLCAN_MAX_ENCODED];

	assert_int_equal(slcan_encode(&write, line), SLCAN_MAX_ENCODED);
	assert_memory_equal(line, "t67B82B00200764000000\r", SLCAN_MAX_ENCODED);
	assert_int_equal(slcan_encode(&(struct can_msg){ .id = 0x080 }, line), 6);
	assert_memory_equal(line, "t0800\r", 6);
}

static void starts_at_each_known_bit_rate_only(void **state UNUSED)
{
	char line[SLCAN_MAX_ENCODED];

	assert_int_equal(slcan_encode_start(250000, false, line), 8);
	assert_memory_equal(line, "\rC\rS5\rO\r", 8);
	assert_int_equal(slcan_encode_start(1000000, false, line), 8);
	assert_memory_equal(line, "\rC\rS8\rO\r", 8);
	assert_int_equal(slcan_encode_start(250000, true, line), 11);
	assert_memory_equal(line, "\rC\rX1\rS5\rO\r", 11);
	assert_int_equal(slcan_encode_start(33333, false, line), 0);
}

static void reads_every_adapters_dialect(void **state UNUSED)
{
	assert_reads_as("t77B105\rt0800\r", "[77B#05][080#]");
	assert_reads_as("t77b17f\r\n", "[77B#7F]");
	assert_reads_as("t77B105EA5F\r", "[77B#05]");
	assert_reads_as("\r\az\rZ\rt77B105\r", "![77B#05]");
	assert_reads_as("zzt77B105\r", "[77B#05]");
	assert_reads_as("T0000077B105\rr77B1\rR0000077B0\r", "");
}

static void refuses_damaged_frames_and_recovers(void **state UNUSED)
{
	assert_reads_as("t\rt77B\rt77B1\rt77B10\rt77B1050\rt77B1G5\r", "??????");
	assert_reads_as("t800105\rt77B9000000000000000000\r", "??");
	assert_reads_as("B105\rt77B105\r", "?[77B#05]");
	assert_reads_as("t77B\at77B105\r", "![77B#05]");
	assert_reads_as("00000000000000000000000000000000t77B105\rt77B100\r", "?[77B#00]");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(encodes_the_data_sheets_frame),
		cmocka_unit_test(starts_at_each_known_bit_rate_only),
		cmocka_unit_test(reads_every_adapters_dialect),
		cmocka_unit_test(refuses_damaged_frames_and_recovers),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
