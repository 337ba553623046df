/*
 * The inside of the Smart Display driver, shared by the files of this folder only.
 *
 * Whenever the SDO client is free, the tasks are asked in order of urgency whether they have a
 * transfer to make. A task keeps no queue: it compares the model with the shadow each time. So a
 * transfer that fails needs no handling, since the same difference is found again.
 */
#pragma once

#include <sys/queue.h>

#include "canopen/sdo_client.h"
#include "drivers/smart/can/bus.h"
#include "drivers/smart/objects.h"

#define SLOT_BIT(number) (UINT64_C(1) << (number))
#define MAX_SAMPLES 16
#define AUDIT_INTERVAL SECONDS(2)
/* Sooner than a finger is lifted. */
#define FIRST_PRESS_CHECK MSEC(30)

enum knowledge {
	ENTRY_UNKNOWN,
	ENTRY_KNOWN,
	ENTRY_REFUSED, /* the display will not take this value */
};

/* The shadow of one object. */
struct entry {
	struct sdo_address address;
	enum knowledge knowledge;
	uint8_t *bytes;
	uint8_t size;
	uint8_t doubts;	  /* audits in a row that found something else */
	bool unreadable;  /* so it is written without asking first */
	bool suspect;	  /* to be audited out of turn */
	bool was_refused; /* and that was logged */
	uint8_t number[4];
};

enum {
	GEOMETRY_TYPE,
	GEOMETRY_X,
	GEOMETRY_Y,
	GEOMETRY_STYLE,
	GEOMETRY_COUNT
};

/* What reads of :8 have said since a press was pushed. */
enum press_reading {
	PRESS_UNREAD,
	PRESS_READ_DOWN,
	PRESS_READ_UP,
};

struct slot {
	int number;
	const struct item *item; /* in the view, or NULL */
	struct entry geometry[GEOMETRY_COUNT];
	struct entry value;
	struct entry text;
	uint8_t text_bytes[TEXT_BYTES];
	uint16_t samples[MAX_SAMPLES];
	size_t sample_count;
	usec_t clock_set_at;
	int64_t clock_offset; /* of local time from the monotonic clock, in seconds, back then */

	/* The screen lags behind the view, and a touch belongs to what is on the screen. */
	char owner[MAX_NAME_LENGTH + 1];
	enum item_touch owner_touch;
	char pressed[MAX_NAME_LENGTH + 1]; /* the button that is down, or empty */
	usec_t pressed_at;
	usec_t press_check_at;
	enum press_reading press_reading;
	bool touched; /* the screen shows `touched_raw`, which :7 may not hold */
	uint16_t touched_raw;
	usec_t touched_at;

	/* Where a touch is a change of :8. The numbers are -1 while not known. */
	bool peeked;	  /* :8 was read since :7 was last written */
	bool mark_unsure; /* our last write to :8 went unanswered, or crossed a touch */
	int32_t seen;
	int32_t written; /* what we have just sent, and :8 may therefore take */
};

enum phase {
	PHASE_NO_LINK,
	PHASE_CALLING,
	PHASE_STARTING, /* the start screen may be up */
	PHASE_GREETING,
	PHASE_READY,
};

enum touch_route {
	TOUCH_PUSHED,
	TOUCH_BY_PDO,
	TOUCH_POLLED,
};

struct handshake {
	size_t step;
	usec_t resume_at;
	bool nudged;	 /* with an NMT start */
	bool complained; /* of silence */
	int state;	 /* in the last heartbeat since the phase began, or -1 */
	int idle_beats;	 /* pre-operational heartbeats in a row that we cannot account for */
	unsigned int canary_losses; /* in quick succession, with no boot-up frame */
	usec_t canary_lost_at;
	size_t strings_read; /* of these three, since the last restart */
	char name[64];
	char hardware[64];
	char firmware[64];
};

/* While entering or leaving, the request has gone out and may or may not have been obeyed. */
enum scene_mode {
	SCENE_SHOWING,
	SCENE_ENTERING,
	SCENE_CONFIGURING,
	SCENE_LEAVING,
};

struct scene {
	bool dirty;
	bool forced; /* to be written even if it reads back right */
	enum scene_mode mode;
	bool page_loaded; /* the slots are as the stored page left them */
	uint64_t started; /* graphs that have their first point */
	usec_t resume_at;
	struct entry page;
	struct entry background;
};

/* Slots are painted in rounds, so that a busy one starves no other. */
struct painter {
	uint64_t pending;
	uint64_t round;
	uint64_t revision; /* when the round began */
	uint64_t held;	   /* for a finger */
	bool in_round;
	bool lit; /* the backlight has had its turn */
	bool light_waits;
	usec_t light_due;
	unsigned int samples_sent;
	struct entry backlight;
};

struct pdo {
	uint64_t unchecked; /* slots that were sent and not yet read back */
	uint64_t missed;    /* slots that a PDO did not reach, and that go by SDO once */
	usec_t check_at;
	unsigned int misses;
	bool given_up;
};

#define MAX_SIGHTINGS 32

/* A change of :8. It is a touch, unless a reboot made it. */
struct sighting {
	struct slot *slot;
	uint16_t raw;
};

struct touch_input {
	enum touch_route route;
	bool host_refused;
	unsigned int mark_refusals; /* writes to :8, in a row */
	bool disturbed;		    /* a TPDO changed the slot of the transfer under way */
	bool polled_last;
	uint64_t presses; /* slots whose button may still be down */
	usec_t host_taken_until;
	usec_t adopted_at;    /* when a slot last changed its owner */
	usec_t backlog_until; /* touches until then were made before that */
	usec_t poll_at;
	usec_t slow_poll_at;
	int poll_slot;
	int slow_poll_slot;
	struct sighting sightings[MAX_SIGHTINGS];
	size_t sighting_count;
	size_t being_confirmed;
};

struct buzzer {
	bool active;
	struct beep beep;
	int trigger; /* what sets it off; -1 until that is read */
	bool sent;
	usec_t quiet_at;
	struct entry settings[3];
};

struct audit {
	usec_t due;
	int step;
	size_t cursor;
	int touch_cursor;
	unsigned int suspects_checked;
	struct entry *entry; /* the one that is being read */
};

struct smart;

/* `result` is done, or refused for good. */
typedef void then_fn(struct smart *driver, const struct sdo_result *result);

struct transfer {
	then_fn *then;
	struct entry *entry;  /* or NULL */
	struct entry *unsure; /* written in segments just before, and may yet be refused */
	bool writing;
	bool answered;
	bool vouched; /* it found the canary, just now */
	unsigned int silences;
	unsigned int refusals;
};

struct smart {
	struct panel panel;
	struct smart_bus *bus;
	struct screen *screen;
	const struct display_config *config;
	struct timers *timers;
	struct screen_observer observer;
	struct timer wake;
	TAILQ_ENTRY(smart) queue; /* for a turn on the bus */
	bool queued;
	usec_t now;	/* while the tasks are asked */
	usec_t wake_at; /* the earliest time that one of them asked for */
	struct sdo_client sdo;
	struct transfer transfer;

	enum phase phase;
	bool legacy; /* 2020 firmware */
	int slot_count;
	struct screen_view view;
	struct entry canary;
	usec_t proven_at;  /* when it was last seen */
	usec_t doubted_at; /* a start screen may have begun just before this, unseen */
	struct slot slots[MAX_SLOTS];

	struct handshake handshake;
	struct scene scene;
	struct painter painter;
	struct pdo pdo;
	struct touch_input touch;
	struct buzzer buzzer;
	struct audit audit;

	struct {
		uint64_t replays;
		uint64_t reboots;
		uint64_t touches;
		uint64_t emergencies;
		uint64_t repairs;
		uint64_t pdos;
	} counters;
};

/*
 * The heartbeat period that we set, in ms. No display starts with it, so reading it back proves
 * that there has been no reboot. One more says that our stored page is on the screen.
 */
#define CANARY 1003
#define CANARY_STORED (CANARY + 1)

/* The tasks. Each returns true if it has sent something, or keeps the later ones waiting. */
bool handshake_task(struct smart *driver);
bool confirm_task(struct smart *driver);
bool audit_task(struct smart *driver);
bool buzzer_task(struct smart *driver);
bool scene_task(struct smart *driver);
bool press_task(struct smart *driver);
bool poll_task(struct smart *driver);
bool paint_task(struct smart *driver);
bool identity_task(struct smart *driver);

/* bus.c */
void bus_join(struct smart_bus *bus, struct smart *driver);
void bus_leave(struct smart_bus *bus, struct smart *driver);
void bus_send(struct smart_bus *bus, const struct can_msg *msg);
/* For a frame that no reply paces. */
void bus_send_unconfirmed(struct smart_bus *bus, const struct can_msg *msg);
struct timers *bus_timers(const struct smart_bus *bus);
/* True if max_bus_load allows a transfer. If not, the driver is run again in its turn. */
bool bus_take_turn(struct smart_bus *bus, struct smart *driver);
/* When the wire has carried all the unconfirmed frames. */
usec_t bus_idle_at(const struct smart_bus *bus);

/* driver.c */
void driver_run(void *context);
/* True if the time has come; if not, sees to it that the tasks are asked again then. */
bool driver_is_due(struct smart *driver, usec_t time);
void driver_send_nmt(struct smart *driver, enum nmt_command command);
void driver_receive(struct smart *driver, const struct can_msg *msg);
/* Forgets what the slots hold; all that the display shows; and all that was ever learnt of it. */
void driver_forget_slots(struct smart *driver);
void driver_forget(struct smart *driver);
void driver_reset_shadow(struct smart *driver);

/* transfer.c. The functions that start one return true, for a task to return. */
void transfer_init(struct smart *driver);
void transfer_on_reply(struct smart *driver, const struct can_msg *msg);
bool transfer_read(struct smart *driver, struct sdo_address address, then_fn *then);
bool transfer_write(struct smart *driver, struct sdo_address address, size_t size, uint32_t number,
		    then_fn *then);
/* For one just started, whose retry might reach a display that has rebooted meanwhile. */
bool transfer_only_once(struct smart *driver);
/* The slot that a transfer was about. */
struct slot *transfer_slot(struct smart *driver, const struct sdo_result *result);
uint32_t transfer_number(const struct sdo_result *result);

void entry_init(struct entry *entry, struct sdo_address address, size_t size);
bool entry_is(const struct entry *entry, uint32_t number);
void entry_learn(struct entry *entry, uint32_t number);
/* These two start a transfer only if the entry differs, or is not known. `then` may be NULL. */
bool entry_put(struct smart *driver, struct entry *entry, uint32_t number, then_fn *then);
bool entry_put_bytes(struct smart *driver, struct entry *entry, const uint8_t *bytes, size_t size,
		     then_fn *then);
/* Reads the entry if it is not known. */
bool entry_fetch(struct smart *driver, struct entry *entry);

/* handshake.c */
/* Takes the display offline, and starts over from `phase`. */
void handshake_restart(struct smart *driver, enum phase phase);
void handshake_on_lost_canary(struct smart *driver);
/* Checks the whole screen and sets the host node again, without going offline. */
void handshake_greet_again(struct smart *driver);
void handshake_on_silence(struct smart *driver);
void handshake_on_heartbeat(struct smart *driver, int state);

/* audit.c */
/* Takes a reading of the canary. If it is gone, deals with the reboot and returns false. */
bool audit_canary(struct smart *driver, const struct sdo_result *result);
/* Starts a reading of the canary, unless the last transfer was one. */
bool audit_vouch(struct smart *driver);

/* scene.c */
/* False if the view leaves all of that to the display's own project. */
bool scene_is_ours(const struct smart *driver);
/* The display was found in configure mode. */
void scene_found_blank(struct smart *driver);

/* paint.c */
void paint_slot_later(struct smart *driver, const struct slot *slot);
void paint_all_later(struct smart *driver);
void paint_add_sample(struct smart *driver, struct slot *slot);
void paint_check_clocks(struct smart *driver);

/* pdo.c */
bool pdo_carries(const struct smart *driver, const struct slot *slot);
bool pdo_send(struct smart *driver, const struct slot *slot);
bool pdo_check(struct smart *driver);

/* touch.c */
void touch_choose_route(struct smart *driver);
/* The view's items are on the screen from now on. */
void touch_adopt_view(struct smart *driver);
void touch_on_host_frame(struct smart *driver, const struct can_msg *msg);
/* A finger has left `raw` in the slot. */
void touch_report(struct smart *driver, struct slot *slot, uint16_t raw);
void touch_review(struct smart *driver);
/* The button that is down is no longer on the screen. */
bool touch_press_has_left(const struct slot *slot);

/* sighting.c */
void sighting_add(struct smart *driver, struct slot *slot, uint16_t raw);
/* Reports the touch at once if the canary was read lately. */
void sighting_add_pushed(struct smart *driver, struct slot *slot, uint16_t raw);

/* poll.c */
void poll_on_tpdo(struct smart *driver, int first_slot, const struct can_msg *msg);
/* Reads :8 if it may hold a mark that has not been seen, and would later pass for a touch. */
bool poll_check_mark(struct smart *driver, struct slot *slot);
/* Sets :8 to what the slot is to show, so that the next touch is a change. */
bool poll_mark(struct smart *driver, struct slot *slot, uint16_t raw);
/* Puts back the press that a stored page has wiped from :8, so that the release is a change. */
bool poll_mark_presses(struct smart *driver);
