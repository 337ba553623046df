/* The WF57M's driver on a simulated module. */
#pragma once

#include "drivers/mseries/mseries.h"
#include "drivers/mseries/settings.h"
#include "drivers/mseries/wire.h"
#include "tests/unit/panel_rig.h"
#include "tools/sim/panels/tft.h"

#define WF57M "'model': 'wf57m', 'uart': {'device': 'x'}"

static struct {
	struct panel *driver;
	struct tft *tft;
	struct timer reply;
	uint8_t answer;
	bool unplugged;
	int spoil; /* so many frames to come */
	int drawn; /* frames other than probes */
	struct screen_observer observer;
	struct buffer touches;
} rig;

static inline void rig_on_reply(void *context UNUSED)
{
	mseries_protocol.receive(rig.driver, &rig.answer, 1);
}

static inline void rig_on_send(void *context UNUSED, const uint8_t *bytes, size_t size)
{
	if (rig.unplugged)
		return;
	rig.drawn += bytes[MSERIES_COMMAND_AT] != MSERIES_BACKLIGHT;
	for (size_t i = 0; i < size; i++)
		rig.answer = (uint8_t)tft_take(rig.tft, bytes[i] ^ (rig.spoil > 0 && i == 5),
					       rig_clock.now);
	rig.spoil -= rig.spoil > 0;
	timer_start(&rig.reply, (usec_t)(size + 1) * SECONDS(10) / MSERIES_BAUD);
}

static inline void rig_on_event(struct screen_observer *observer UNUSED,
				const struct screen_event *event)
{
	if (event->kind == SCREEN_TOUCH)
		buffer_printf(&rig.touches, "%s %s %s;", event->item->name,
			      touch_kind_name(event->touch), value_print(event->value).text);
}

/* Returns the number of drawing commands that it took. */
static inline int settle(void)
{
	int before = rig.drawn;

	pass(MSEC(50));
	for (int i = 0; i < 1000 && !is_synced(); i++)
		pass(MSEC(50));
	assert_true(is_synced());
	return rig.drawn - before;
}

static inline int show(const char *values)
{
	set(values);
	return settle();
}

static inline void start(const char *settings, const char *items)
{
	open_screen(settings, items);
	rig.tft = tft_new(320, 240);
	rig.tft->fills = !mseries_settings(screen_config(screen))->fill_with_lines;
	rig.observer.notify = rig_on_event;
	screen_observe(screen, &rig.observer);
	timer_init(&rig.reply, &rig_clock.timers, rig_on_reply, NULL);
	rig.driver = mseries_protocol.open(screen, &rig_clock.timers, rig_on_send, NULL);
	mseries_protocol.link_up(rig.driver);
	settle();
	assert_int_equal(rig.tft->refusals, 0);
}

static inline int stop(void **state UNUSED)
{
	rig.driver->ops->free(rig.driver);
	timer_stop(&rig.reply);
	screen_unobserve(screen, &rig.observer);
	tft_free(rig.tft);
	buffer_release(&rig.touches);
	memset(&rig, 0, sizeof(rig));
	close_screen();
	return 0;
}

/* In the order in which they were drawn. */
static inline void assert_texts(const char *expected)
{
	AUTO_BUFFER texts = { 0 };

	for (size_t i = 0; i < rig.tft->text_count; i++)
		buffer_printf(&texts, "%s%s", i ? "|" : "", rig.tft->texts[i].text);
	assert_string_equal(buffer_text(&texts), expected);
}

static inline void touch(int x, int y)
{
	const uint8_t bytes[] = { 0x41, (uint8_t)(x >> 8), (uint8_t)x, (uint8_t)(y >> 8),
				  (uint8_t)y };

	mseries_protocol.receive(rig.driver, bytes, sizeof(bytes));
}

static inline void assert_touches(const char *expected)
{
	assert_string_equal(buffer_text(&rig.touches), expected);
	buffer_clear(&rig.touches);
}
