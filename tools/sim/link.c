#include "tools/sim/link.h"

#include <string.h>

#include "host/can/link.h"
#include "tools/sim/adapter.h"
#include "tools/sim/frame.h"
#include "tools/sim/pacer.h"
#include "tools/sim/smart.h"
#include "tools/sim/words.h"
#include "util/log.h"

struct sim_link {
	struct sim *sim;
	char *device;
	struct can_link *interface; /* NULL for an adapter */
	bool interface_up;
	struct adapter *adapter; /* NULL while it is pulled out */
	struct adapter_settings settings;
	struct timer reattach;
	bool paced;
	struct pacer pacer;
	struct timer noise;
	int noise_rate;
	uint32_t noise_count;
	json_int_t frames;
	json_int_t overruns;
	usec_t busy;
};

/* The senders that are not displays. */
static const char host[] = "host";
static const char foreign[] = "foreign";

static void log_frame(struct sim_link *link, const void *sender, const char *display,
		      const struct can_msg *msg, struct buffer *words)
{
	char raw[FRAME_TEXT_SIZE];
	bool from_display = sender != host && sender != foreign;

	frame_format(msg, raw);
	if (words->length == 0)
		frame_describe(msg, from_display, words);
	output_traffic(link->sim->output, &(struct traffic){
						  .device = link->device,
						  .display = display,
						  .from = from_display ? "display" : sender,
						  .raw = raw,
						  .words = buffer_text(words),
					  });
}

static void deliver(void *context, const void *sender, const struct can_msg *msg)
{
	struct sim_link *link = context;
	bool logged = output_wants_traffic(link->sim->output);
	const char *concerned = NULL;
	AUTO_BUFFER words = { 0 };

	link->frames++;
	link->busy += can_wire_time(msg->length, link->settings.bitrate);
	if (sender != host && link->adapter)
		adapter_to_host(link->adapter, msg);
	if (sender != host && link->interface)
		can_link_send(link->interface, msg);
	for (size_t i = 0; i < link->sim->panel_count; i++) {
		struct sim_panel *panel = link->sim->panels[i];

		if (panel->link != link)
			continue;
		if (panel == sender || (sender == host && smart_is_addressed(panel, msg)))
			concerned = panel->name;
		if (panel != sender)
			smart_receive(panel, msg, logged ? &words : NULL);
	}
	if (logged)
		log_frame(link, sender, concerned, msg, &words);
}

static void put(struct sim_link *link, const void *sender, const struct can_msg *msg)
{
	if (link->paced)
		link->overruns += !pacer_add(&link->pacer, sender, msg,
					     can_wire_time(msg->length, link->settings.bitrate));
	else
		deliver(link, sender, msg);
}

void sim_link_send(struct sim_link *link, const struct sim_panel *sender, const struct can_msg *msg)
{
	put(link, sender, msg);
}

static void on_host_frame(void *context, const struct can_msg *msg)
{
	put(context, host, msg);
}

static void on_interface_changed(void *context, bool up)
{
	struct sim_link *link = context;

	link->interface_up = up;
}

/* The traffic of another device, node 0x55, and of its master. */
static void on_noise(void *context)
{
	static const struct can_msg frames[] = {
		{ 0x1D5, 8, { 1, 0, 1, 0, 1, 0, 1, 0 } },
		{ 0x655, 8, { 0x2B, 0x00, 0x20, 0x08, 1 } },
		{ 0x5D5, 8, { 0x60, 0x00, 0x20, 0x08 } },
		{ 0x755, 1, { NMT_OPERATIONAL } },
		{ 0x255, 3, { 0xFF, 0xFF, 0xFF } },
		{ 0x080, 0, { 0 } },
		{ 0x000, 2, { NMT_START, 0x55 } },
	};
	struct sim_link *link = context;

	put(link, foreign, &frames[link->noise_count++ % ARRAY_SIZE(frames)]);
	timer_start(&link->noise, SECONDS(1) / link->noise_rate);
}

static bool attach(struct sim_link *link, char **words UNUSED, struct error *error)
{
	if (!link->adapter)
		link->adapter = adapter_new(link->sim->loop, link->device, &link->settings,
					    on_host_frame, link, error);
	return link->adapter != NULL;
}

static void on_reattach(void *context)
{
	struct error error;

	if (!attach(context, NULL, &error))
		log_error("%s", error.text);
}

static bool detach(struct sim_link *link, char **words UNUSED, struct error *error UNUSED)
{
	timer_stop(&link->reattach);
	adapter_free(link->adapter);
	link->adapter = NULL;
	return true;
}

static bool replug(struct sim_link *link, char **words, struct error *error)
{
	int away_ms = 200;

	if (words[1] && !word_to_int(words[1], "the time away", 0, MAX_MSEC, &away_ms, error))
		return false;
	detach(link, words, error);
	timer_start(&link->reattach, MSEC(away_ms));
	return true;
}

static bool jam(struct sim_link *link, char **words UNUSED, struct error *error UNUSED)
{
	if (link->adapter)
		adapter_jam(link->adapter);
	return true;
}

static bool send_foreign(struct sim_link *link, char **words, struct error *error)
{
	struct can_msg msg;

	if (!words[1] || !frame_parse(words[1], &msg))
		return error_set(error, ERROR_INVALID_VALUE, "give a frame, such as 701#05");
	put(link, foreign, &msg);
	return true;
}

static bool make_noise(struct sim_link *link, char **words, struct error *error)
{
	if (!word_to_int(words[1], "the frames a second", 0, 10000, &link->noise_rate, error))
		return false;
	if (link->noise_rate > 0)
		timer_soon(&link->noise);
	else
		timer_stop(&link->noise);
	return true;
}

static const struct link_command {
	const char *verb;
	bool (*run)(struct sim_link *link, char **words, struct error *error);
	bool needs_adapter;
} commands[] = {
	{ "attach", attach, true }, { "detach", detach, true },	     { "replug", replug, true },
	{ "jam", jam, true },	    { "send", send_foreign, false }, { "noise", make_noise, false },
};

static const struct link_command *find_command(const char *verb)
{
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		if (strcmp(commands[i].verb, verb) == 0)
			return &commands[i];
	}
	return NULL;
}

bool sim_link_knows_command(const char *verb)
{
	return find_command(verb) != NULL;
}

bool sim_link_command(struct sim_link *link, char **words, struct error *error)
{
	const struct link_command *command = find_command(words[0]);

	if (command->needs_adapter && link->interface)
		return error_set(error, ERROR_NOT_SUPPORTED, "%s is no slcan adapter",
				 link->device);
	return command->run(link, words, error);
}

static bool set_option(struct sim_link *link, const char *key, const char *word,
		       struct error *error)
{
	static const char *const answers[] = { "z", "cr", "nothing", NULL };
	int choice = 0;

	if (strcmp(key, "bitrate") == 0)
		return word_to_int(word, key, 10000, 1000000, &link->settings.bitrate, error);
	if (strcmp(key, "baud") == 0)
		return word_to_int(word, key, 300, 4000000, &link->settings.baud, error);
	if (strcmp(key, "polled") == 0)
		return word_to_switch(word, key, &link->settings.polled, error);
	if (strcmp(key, "paced") == 0)
		return word_to_switch(word, key, &link->paced, error);
	if (strcmp(key, "timestamps") == 0)
		return word_to_switch(word, key, &link->settings.timestamps, error);
	if (strcmp(key, "answers") != 0)
		return error_set(error, ERROR_INVALID_VALUE,
				 "a link has no option \"%s\", only bitrate, paced, baud, answers, "
				 "polled and timestamps",
				 key);
	if (!word_to_choice(word, key, answers, &choice, error))
		return false;
	link->settings.answers = choice;
	return true;
}

static bool start(struct sim_link *link, bool slcan, json_t *options, struct error *error)
{
	static const struct can_link_events events = { on_host_frame, on_interface_changed };
	const char *key;
	json_t *value;

	json_object_foreach(options, key, value) {
		if (!set_option(link, key, json_string_value(value), error))
			return false;
	}
	if (slcan)
		return attach(link, NULL, error);
	link->interface = can_link_new(
		link->sim->loop,
		&(struct can_link_settings){ .device = link->device, .hands_off = true }, &events,
		link);
	return true;
}

struct sim_link *sim_link_new(struct sim *sim, const char *device, bool slcan, json_t *options,
			      struct error *error)
{
	struct sim_link *link = xcalloc(1, sizeof(*link));
	struct timers *timers = loop_timers(sim->loop);

	link->sim = sim;
	link->device = xstrdup(device);
	link->settings.bitrate = DEFAULT_BITRATE;
	pacer_init(&link->pacer, timers, deliver, link);
	timer_init(&link->reattach, timers, on_reattach, link);
	timer_init(&link->noise, timers, on_noise, link);
	if (!start(link, slcan, options, error)) {
		sim_link_free(link);
		return NULL;
	}
	sim->links = xrealloc(sim->links, sim->link_count + 1, sizeof(struct sim_link *));
	sim->links[sim->link_count++] = link;
	return link;
}

void sim_link_free(struct sim_link *link)
{
	timer_stop(&link->noise);
	timer_stop(&link->reattach);
	pacer_release(&link->pacer);
	adapter_free(link->adapter);
	if (link->interface)
		can_link_free(link->interface);
	free(link->device);
	free(link);
}

const char *sim_link_device(const struct sim_link *link)
{
	return link->device;
}

void sim_link_set_bitrate(struct sim_link *link, int bitrate)
{
	link->settings.bitrate = bitrate;
}

json_t *sim_link_to_json(const struct sim_link *link)
{
	return json_pack("{ss si sb sI sI sI}", "device", link->device, "bitrate",
			 link->settings.bitrate, "open",
			 link->adapter ? adapter_is_on_bus(link->adapter) : link->interface_up,
			 "frames", link->frames, "overruns", link->overruns, "busy_us",
			 (json_int_t)link->busy);
}
