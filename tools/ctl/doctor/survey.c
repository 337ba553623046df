#include "tools/ctl/doctor/survey.h"

#include <signal.h>
#include <string.h>
#include <strings.h>

#include "canopen/slcan.h"
#include "tools/ctl/doctor/recording.h"
#include "util/log.h"
#include "util/utf8.h"

#define OPEN_LIMIT SECONDS(20)
/* Slow enough for a serial adapter with room for only a few frames. */
#define CALL_INTERVAL MSEC(3)
#define ANSWER_TIME MSEC(400)
#define READ_ATTEMPTS 3
#define DISPLAY_NAME "SmartDisplay"

static const struct sdo_address device_type = { 0x1000, 0 };
static const struct sdo_address device_name = { 0x1008, 0 };
static const struct sdo_address hardware_version = { 0x1009, 0 };
static const struct sdo_address software_version = { 0x100A, 0 };
static const struct sdo_address heartbeat_period = { 0x1017, 0 };
static const struct sdo_address vendor_id = { 0x1018, 1 };
static const struct sdo_address touch_target = { 0x1280, 3 };
static const struct sdo_address first_slot_touch = { 0x2000, 8 };
static const struct sdo_address last_slot_type = { 0x203F, 1 };
static const struct sdo_address buzzer_trigger = { 0x2102, 4 };
static const struct sdo_address display_mode = { 0x2104, 1 };

struct surveyor {
	const struct plan *plan;
	struct survey *survey;
	struct loop *loop;
	struct can_link_settings settings; /* the plan's, with the bit rate that is being tried */
	struct can_link *link;
	struct recording recording;
	bool lost;
	bool interrupted;
	struct sdo_client client;
	int reading; /* the client's node, or 0 */
	struct sdo_result result;
};

static void send_frame(void *context, const struct can_msg *msg)
{
	struct surveyor *self = context;

	recording_add(&self->recording, msg);
	can_link_send(self->link, msg);
}

static void note_heartbeat(struct found_device *device, const struct can_msg *msg)
{
	if (msg->length != 1)
		return;
	device->state = msg->data[0] & 0x7F;
	if (device->state == NMT_BOOT_UP)
		device->boot_ups++;
	else
		device->heartbeats++;
}

static void note_reply(struct found_device *device, const struct can_msg *msg)
{
	struct sdo_address address = sdo_frame_address(msg);
	unsigned int command = msg->data[0] & SDO_COMMAND_MASK;

	if (msg->length != 8 || address.index != device_type.index || !device->calls)
		return;
	device->answers += command == SDO_UPLOAD_REPLY || command == SDO_ABORT;
	device->has_dictionary |= command == SDO_UPLOAD_REPLY;
}

static void on_received(void *context, const struct can_msg *msg)
{
	struct surveyor *self = context;
	struct found_device *device = &self->survey->devices[msg->id & COB_NODE_MASK];

	recording_add(&self->recording, msg);
	switch (msg->id & ~COB_NODE_MASK) {
	case COB_HEARTBEAT:
		note_heartbeat(device, msg);
		break;
	case COB_EMCY:
		if (msg->length >= 2)
			device->emergency = (int)le_get(msg->data, 2);
		break;
	case COB_SDO_REQUEST:
		device->has_other_client = true;
		break;
	case COB_SDO_REPLY:
		note_reply(device, msg);
		if (self->reading && device->node == self->reading)
			sdo_client_receive(&self->client, msg);
		break;
	default:
		break;
	}
}

/* The link reopens an adapter that stays silent, which is no fault of its own. */
static void on_changed(void *context, bool up)
{
	struct surveyor *self = context;
	const struct can_link_status *status = can_link_status(self->link);

	if (self->lost || (!up && status->fault == LINK_SILENT))
		return;
	self->survey->link_worked = up;
	self->survey->status = *status;
	self->lost = !up;
}

static void on_interrupt(evutil_socket_t number UNUSED, short what UNUSED, void *context)
{
	((struct surveyor *)context)->interrupted = true;
}

static void wake_up(void *context UNUSED)
{
}

static void run_until(struct surveyor *self, usec_t deadline,
		      bool (*done)(const struct surveyor *self))
{
	struct timer alarm;

	timer_init(&alarm, loop_timers(self->loop), wake_up, NULL);
	timer_start_at(&alarm, deadline);
	while (timer_is_running(&alarm) && !done(self))
		loop_step(self->loop);
	timer_stop(&alarm);
}

static bool is_tried(const struct surveyor *self)
{
	return can_link_status(self->link)->problem[0] || self->interrupted;
}

static bool is_unusable(const struct surveyor *self)
{
	return !self->survey->link_worked;
}

static bool has_heard_enough(const struct surveyor *self)
{
	return is_unusable(self) || self->interrupted;
}

static bool has_result(const struct surveyor *self)
{
	return !sdo_client_is_busy(&self->client);
}

static bool is_wanted(const struct surveyor *self, int node)
{
	return !self->plan->node || node == self->plan->node;
}

static usec_t call_interval(const struct can_link_settings *link, const struct can_msg *call)
{
	usec_t on_bus = can_wire_time(call->length, (unsigned int)link->bitrate);
	usec_t on_line = link->baud ? slcan_line_time(call->length, link->baud) : 0;

	/* Half as much again leaves room for the answers. */
	return MAX(CALL_INTERVAL, MAX(on_bus, on_line) * 3 / 2);
}

/* Every CANopen device has a device type, so reading it finds those that have no heartbeat. */
static void call_roll(struct surveyor *self)
{
	bool called = false;

	for (int node = MAX_NODE; node > 0 && !is_unusable(self); node--) {
		struct found_device *device = &self->survey->devices[node];
		struct can_msg call = sdo_frame(COB_SDO_REQUEST + node, SDO_UPLOAD, device_type, 0);

		if (device->answers || !is_wanted(self, node))
			continue;
		device->calls++;
		called = true;
		send_frame(self, &call);
		run_until(self, monotonic_now() + call_interval(&self->settings, &call),
			  is_unusable);
	}
	if (called)
		run_until(self, monotonic_now() + ANSWER_TIME, is_unusable);
}

static void on_result(void *context, const struct sdo_result *result)
{
	((struct surveyor *)context)->result = *result;
}

/* Once a device has stopped answering, it is asked no more. */
static bool read_object(struct surveyor *self, struct sdo_address address)
{
	if (self->result.outcome == SDO_UNANSWERED)
		return false;
	sdo_client_read(&self->client, address);
	run_until(self, USEC_NEVER, has_result);
	return self->result.outcome == SDO_DONE;
}

static int read_integer(struct surveyor *self, struct sdo_address address)
{
	if (!read_object(self, address) || self->result.size > 4)
		return UNKNOWN;
	return (int)(le_get(self->result.data, self->result.size) & INT32_MAX);
}

static void read_text(struct surveyor *self, struct sdo_address address, char out[SDO_MAX_DATA + 1])
{
	char raw[SDO_MAX_DATA + 1] = "";

	if (read_object(self, address))
		memcpy(raw, self->result.data, self->result.size);
	utf8_copy_printable(out, sizeof(raw), raw);
}

static bool lacks_object(struct surveyor *self, struct sdo_address address)
{
	return !read_object(self, address) && self->result.outcome == SDO_REFUSED &&
	       self->result.abort_code == SDO_ABORT_NO_OBJECT;
}

/* Displays have no vendor id, so a device that has one is spared reads of its maker's objects. */
static bool is_display(struct surveyor *self, const struct found_device *device)
{
	return strncasecmp(device->name, DISPLAY_NAME, strlen(DISPLAY_NAME)) == 0 ||
	       (read_integer(self, vendor_id) <= 0 && read_object(self, buzzer_trigger) &&
		read_object(self, first_slot_touch));
}

static void describe_display(struct surveyor *self, struct found_device *device)
{
	device->is_2020 = lacks_object(self, display_mode);
	if (lacks_object(self, last_slot_type))
		device->slots = 10;
	else if (self->result.outcome == SDO_DONE)
		device->slots = 64;
	device->heartbeat_ms = read_integer(self, heartbeat_period);
	device->host_node = read_integer(self, touch_target);
}

static void identify(struct surveyor *self, struct found_device *device)
{
	sdo_client_init(&self->client, loop_timers(self->loop), (uint8_t)device->node, send_frame,
			on_result, self);
	self->client.timeout = ANSWER_TIME;
	self->client.attempts = READ_ATTEMPTS;
	self->reading = device->node;
	self->result = (struct sdo_result){ .outcome = SDO_DONE };

	read_text(self, device_name, device->name);
	read_text(self, hardware_version, device->hardware);
	read_text(self, software_version, device->firmware);
	device->is_display = is_display(self, device);
	if (device->is_display)
		describe_display(self, device);
	device->has_dictionary |= device->is_display;
	device->timeouts = (unsigned int)self->client.counters.timeouts;
	sdo_client_cancel(&self->client);
	self->reading = 0;
}

static void explore(struct surveyor *self, int seconds)
{
	struct survey *survey = self->survey;
	usec_t start = monotonic_now();

	call_roll(self);
	run_until(self, start + SECONDS(seconds), has_heard_enough);
	/* Again, for a display that was starting, and for a call that was lost. */
	call_roll(self);
	for (int node = 1; node <= MAX_NODE && !is_unusable(self); node++)
		if (survey->devices[node].answers)
			identify(self, &survey->devices[node]);
	survey->listened = monotonic_now() - start;
}

static void survey_clear(struct survey *survey)
{
	*survey = (struct survey){ 0 };
	for (int node = 0; node <= MAX_NODE; node++)
		survey->devices[node] = (struct found_device){ .node = node,
							       .state = UNKNOWN,
							       .slots = UNKNOWN,
							       .heartbeat_ms = UNKNOWN,
							       .host_node = UNKNOWN };
}

static void survey_at(struct surveyor *self, int bitrate, int seconds)
{
	static const struct can_link_events events = { on_received, on_changed };
	struct survey *survey = self->survey;

	survey_clear(survey);
	self->settings = self->plan->link;
	self->settings.bitrate = bitrate;
	self->link = can_link_new(self->loop, &self->settings, &events, self);
	run_until(self, monotonic_now() + OPEN_LIMIT, is_tried);
	if (survey->link_worked)
		explore(self, seconds);
	if (!self->lost)
		survey->status = *can_link_status(self->link);
	if (!survey->status.problem[0]) {
		survey->status.fault = LINK_FAILED;
		snprintf(survey->status.problem, sizeof(survey->status.problem),
			 "%s hangs when it is opened", self->settings.device);
	}
	survey->counters = *can_link_counters(self->link);
	can_link_free(self->link);
}

/* Falls back on the plan's bit rate if nothing is heard at any. */
static int find_bitrate(struct surveyor *self)
{
	static const int kbits[] = { 250, 500, 125, 1000, 100, 50, 800, 20, 10 };

	for (size_t i = 0; i < ARRAY_SIZE(kbits) && !self->interrupted; i++) {
		survey_at(self, kbits[i] * 1000, 0);
		if (self->survey->counters.received)
			return kbits[i] * 1000;
		if (is_unusable(self))
			break;
	}
	return self->plan->link.bitrate;
}

static void follow_plan(struct surveyor *self)
{
	const struct plan *plan = self->plan;
	struct event *interrupt = evsignal_new(loop_base(self->loop), SIGINT, on_interrupt, self);

	if (!interrupt || evsignal_add(interrupt, NULL) < 0)
		abort();
	survey_at(self, plan->any_bitrate ? find_bitrate(self) : plan->link.bitrate, plan->seconds);
	event_free(interrupt);
}

struct survey *survey_run(const struct plan *plan, struct error *error)
{
	struct surveyor self = { .plan = plan, .loop = loop_new(error) };
	const char *interface = plan->link.slcan ? "slcan0" : plan->link.device;

	/* What the link would log is part of the result. */
	log_set_sink(NULL, LOG_LEVEL_ERROR);
	if (self.loop &&
	    (!plan->record || recording_open(&self.recording, plan->record, interface, error))) {
		self.survey = xcalloc(1, sizeof(*self.survey));
		follow_plan(&self);
	}
	loop_free(self.loop);
	if (recording_close(&self.recording, error))
		return self.survey;
	free(self.survey);
	return NULL;
}

bool device_has_own_id(const struct found_device *device)
{
	return device->heartbeats || device->boot_ups || device->has_dictionary;
}

const struct found_device *survey_next(const struct survey *survey,
				       const struct found_device *device)
{
	for (int node = device ? device->node + 1 : 1; node <= MAX_NODE; node++)
		if (device_has_own_id(&survey->devices[node]))
			return &survey->devices[node];
	return NULL;
}

int survey_display_count(const struct survey *survey)
{
	int count = 0;

	FOR_EACH_DEVICE(device, survey)
		count += device->is_display;
	return count;
}

bool survey_node_is_free(const struct survey *survey, int node)
{
	return node >= 1 && node <= MAX_NODE && !device_has_own_id(&survey->devices[node]);
}

int survey_free_node(const struct survey *survey, int after)
{
	for (int node = after + 1; node <= MAX_NODE; node++)
		if (survey_node_is_free(survey, node))
			return node;
	return 0;
}

static json_t *integer_or_null(int value)
{
	return value == UNKNOWN ? json_null() : json_integer(value);
}

static json_t *device_to_json(const struct found_device *device)
{
	json_t *json = json_pack("{si sb ss ss ss}", "node", device->node, "display",
				 device->is_display, "name", device->name, "hardware",
				 device->hardware, "firmware", device->firmware);

	if (device->is_display)
		json_object_update_new(json,
				       json_pack("{ss so so so}", "generation",
						 device->is_2020 ? "2020" : "current", "slots",
						 integer_or_null(device->slots), "heartbeat_ms",
						 integer_or_null(device->heartbeat_ms), "host_node",
						 integer_or_null(device->host_node)));
	return json;
}

json_t *survey_to_json(const struct survey *survey, const struct plan *plan)
{
	int bitrate = survey->status.bitrate;
	json_t *devices = json_array();
	char link[1024];

	FOR_EACH_DEVICE(device, survey)
		json_array_append_new(devices, device_to_json(device));
	utf8_copy_printable(link, sizeof(link), plan->link.device);
	return json_pack("{ss so sI so}", "link", link, "bitrate",
			 integer_or_null(bitrate ? bitrate : UNKNOWN), "frames",
			 (json_int_t)survey->counters.received, "devices", devices);
}
