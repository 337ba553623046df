#include "drivers/smart/internal.h"

#include <string.h>

#include "canopen/emcy.h"
#include "util/log.h"

static bool (*const tasks[])(struct smart *driver) = {
	handshake_task, confirm_task, audit_task, scene_task,	 buzzer_task,
	press_task,	poll_task,    paint_task, identity_task,
};

bool driver_is_due(struct smart *driver, usec_t time)
{
	if (time > driver->now)
		driver->wake_at = MIN(driver->wake_at, time);
	return time <= driver->now;
}

void driver_run(void *context)
{
	struct smart *driver = context;

	if (sdo_client_is_busy(&driver->sdo))
		return;
	timer_stop(&driver->wake);
	driver->now = timers_now(driver->timers);
	driver->wake_at = USEC_NEVER;
	if (bus_take_turn(driver->bus, driver)) {
		for (size_t i = 0; i < ARRAY_SIZE(tasks) && !tasks[i](driver);)
			i++;
	}
	if (driver->wake_at != USEC_NEVER && !timer_is_running(&driver->wake))
		timer_start_at(&driver->wake, driver->wake_at);
}

void driver_send_nmt(struct smart *driver, enum nmt_command command)
{
	struct can_msg msg = { COB_NMT,
			       2,
			       { (uint8_t)command, (uint8_t)can_settings(driver->config)->node } };

	if (command == NMT_START)
		driver->doubted_at = timers_now(driver->timers);
	bus_send(driver->bus, &msg);
}

static void on_emergency(struct smart *driver, const struct can_msg *msg)
{
	unsigned int code = le_get(msg->data, 2);

	driver->counters.emergencies += code != 0;
	log_message(code ? LOG_LEVEL_WARNING : LOG_LEVEL_INFO,
		    "%s: emergency message 0x%04X: %s (error register 0x%02X)",
		    driver->config->name, code, emcy_text((uint16_t)code), msg->data[2]);
}

void driver_receive(struct smart *driver, const struct can_msg *msg)
{
	int function = msg->id & ~COB_NODE_MASK;

	if (function == COB_SDO_REPLY) {
		transfer_on_reply(driver, msg);
	} else if (function == COB_HEARTBEAT && msg->length >= 1) {
		handshake_on_heartbeat(driver, msg->data[0] & 0x7F);
	} else if (function == COB_EMCY && msg->length >= 3) {
		on_emergency(driver, msg);
	}
	for (int first = 0; first < BASIC_SLOTS; first += SLOTS_PER_PDO) {
		if (function == COB_TPDO + first / SLOTS_PER_PDO * COB_PDO_STEP)
			poll_on_tpdo(driver, first, msg);
	}
}

void driver_forget_slots(struct smart *driver)
{
	for (struct slot *slot = driver->slots; slot < driver->slots + MAX_SLOTS; slot++) {
		for (size_t i = 0; i < GEOMETRY_COUNT; i++)
			slot->geometry[i].knowledge = ENTRY_UNKNOWN;
		slot->value.knowledge = ENTRY_UNKNOWN;
		slot->text.knowledge = ENTRY_UNKNOWN;
	}
	driver->scene.background.knowledge = ENTRY_UNKNOWN;
	driver->pdo.unchecked = 0;
}

void driver_forget(struct smart *driver)
{
	driver_forget_slots(driver);
	driver->scene.page.knowledge = ENTRY_UNKNOWN;
	driver->painter.backlight.knowledge = ENTRY_UNKNOWN;
	driver->scene.dirty = true;
	driver->counters.replays++;
	paint_all_later(driver);
}

static void assign_slot(struct smart *driver, const struct item *item)
{
	struct slot *slot = &driver->slots[item->slot];

	slot->item = item;
	/* Only a redraw wipes the last owner's curve. */
	if (item->type->id == ITEM_GRAPH && *slot->owner && strcmp(slot->owner, item->name) != 0)
		driver->scene.forced = true;
}

static void follow_view(struct smart *driver)
{
	struct screen_view view = screen_view(driver->screen);
	const struct page *page = view.page;
	bool same_page = page == driver->view.page;

	driver->scene.dirty |= !same_page || view.background != driver->view.background;
	driver->view = view;
	if (same_page)
		return;
	for (size_t i = 0; i < MAX_SLOTS; i++) {
		driver->slots[i].item = NULL;
		driver->slots[i].sample_count = 0;
	}
	for (size_t i = 0; page && i < page->item_count; i++)
		assign_slot(driver, &page->items[i]);
	paint_all_later(driver);
}

static void on_screen_event(struct screen_observer *observer, const struct screen_event *event)
{
	struct smart *driver = CONTAINER_OF(observer, struct smart, observer);
	struct slot *slot = event->item ? &driver->slots[event->item->slot] : NULL;
	bool visible = slot && slot->item == event->item;

	switch (event->kind) {
	case SCREEN_VALUE:
		if (visible)
			paint_slot_later(driver, slot);
		break;
	case SCREEN_SAMPLE:
		if (visible)
			paint_add_sample(driver, slot);
		break;
	case SCREEN_LAYOUT:
	case SCREEN_VIEW:
		follow_view(driver);
		break;
	case SCREEN_REPLAY:
		driver_forget(driver);
		driver->scene.forced = true;
		driver->audit.due = 0;
		break;
	case SCREEN_BEEP:
		break;
	default:
		return;
	}
	timer_soon(&driver->wake);
}

static void add_text(json_t *details, const char *key, const char *text)
{
	if (*text)
		json_object_set_new(details, key, json_string(text));
}

static void describe(const struct panel *panel, json_t *details, json_t *counters)
{
	static const char *const routes[] = { "sdo", "pdo", "poll" };
	const struct smart *driver = CONTAINER_OF(panel, const struct smart, panel);
	const struct sdo_counters *sdo = &driver->sdo.counters;
	const struct {
		const char *name;
		uint64_t count;
	} counts[] = {
		{ "sdo_writes", sdo->writes },
		{ "sdo_reads", sdo->reads },
		{ "sdo_timeouts", sdo->timeouts },
		{ "sdo_aborts", sdo->aborts },
		{ "sdo_strays", sdo->strays },
		{ "pdo_writes", driver->counters.pdos },
		{ "touches", driver->counters.touches },
		{ "reboots", driver->counters.reboots },
		{ "replays", driver->counters.replays },
		{ "repairs", driver->counters.repairs },
		{ "emergencies", driver->counters.emergencies },
	};

	json_object_set_new(details, "node",
			    json_sprintf("%d", can_settings(driver->config)->node));
	add_text(details, "device", driver->handshake.name);
	add_text(details, "hardware", driver->handshake.hardware);
	add_text(details, "firmware", driver->handshake.firmware);
	if (driver->phase == PHASE_READY) {
		add_text(details, "generation", driver->legacy ? "2020" : "current");
		add_text(details, "touch", routes[driver->touch.route]);
	}
	for (size_t i = 0; i < ARRAY_SIZE(counts); i++)
		json_object_set_new(counters, counts[i].name,
				    json_integer((json_int_t)counts[i].count));
}

static void free_driver(struct panel *panel)
{
	struct smart *driver = CONTAINER_OF(panel, struct smart, panel);

	screen_unobserve(driver->screen, &driver->observer);
	sdo_client_abandon(&driver->sdo);
	timer_stop(&driver->wake);
	bus_leave(driver->bus, driver);
	free(driver);
}

void driver_reset_shadow(struct smart *driver)
{
	static const uint8_t subs[GEOMETRY_COUNT] = { SUB_TYPE, SUB_X, SUB_Y, SUB_STYLE };

	for (int number = 0; number < MAX_SLOTS; number++) {
		struct slot *slot = &driver->slots[number];

		*slot = (struct slot){
			.number = number, .item = slot->item, .seen = -1, .written = -1
		};
		for (size_t i = 0; i < GEOMETRY_COUNT; i++)
			entry_init(&slot->geometry[i], OBJECT_SLOT(number, subs[i]),
				   i == GEOMETRY_TYPE ? 1 : 2);
		entry_init(&slot->value, OBJECT_SLOT(number, SUB_VALUE), 2);
		entry_init(&slot->text, OBJECT_SLOT(number, SUB_TEXT), 0);
		slot->text.bytes = slot->text_bytes;
	}
	driver->scene = (struct scene){ .dirty = true, .forced = driver->scene.forced };
	driver->painter = (struct painter){ .pending = UINT64_MAX };
	driver->buzzer = (struct buzzer){ .active = false };
	driver->pdo = (struct pdo){ .given_up = false };
	driver->touch.sighting_count = 0;
	entry_init(&driver->canary, OBJECT_HEARTBEAT, 2);
	entry_init(&driver->scene.page, OBJECT_PAGE, 1);
	entry_init(&driver->scene.background, OBJECT_BACKGROUND, 1);
	entry_init(&driver->painter.backlight, OBJECT_BACKLIGHT, 1);
	for (size_t i = 0; i < ARRAY_SIZE(driver->buzzer.settings); i++)
		entry_init(&driver->buzzer.settings[i], OBJECT_BUZZER(i + 1), 1);
}

struct panel *smart_panel_new(struct smart_bus *bus, struct screen *screen)
{
	static const struct panel_ops ops = { describe, free_driver };
	struct smart *driver = xcalloc(1, sizeof(*driver));

	driver->panel.ops = &ops;
	driver->bus = bus;
	driver->screen = screen;
	driver->config = screen_config(screen);
	driver->timers = bus_timers(bus);
	driver->observer.notify = on_screen_event;
	timer_init(&driver->wake, driver->timers, driver_run, driver);
	transfer_init(driver);
	follow_view(driver);
	screen_observe(screen, &driver->observer);
	bus_join(bus, driver);
	return &driver->panel;
}
