#include "screen/age.h"

#include "util/mem.h"

/* A steady reading is saved this often within its limit. A crash makes it older by one such part.
 */
#define SAVES_PER_LIMIT 10
/* A time from further in the future shows that the clock is wrong, and so the age unknown. */
#define CLOCK_TOLERANCE SECONDS(2)
#define LATEST_MILLISECOND (INT64_MAX / 4000)

static void start_timer(struct age *age)
{
	if (age->limit)
		timer_start_at(&age->timer, age->since + SECONDS(age->limit));
}

void age_renew(struct age *age)
{
	age->since = timers_now(age->timer.timers);
	age->since_by_wall = timers_realtime(age->timer.timers);
	age->restored = false;
	start_timer(age);
}

void age_init(struct age *age, struct timers *timers, int limit, void (*over)(void *context),
	      void *context)
{
	*age = (struct age){ .limit = limit, .saved_since = timers_now(timers) };
	timer_init(&age->timer, timers, over, context);
	age_renew(age);
}

bool age_is_over(const struct age *age)
{
	return age->limit && !timer_is_running(&age->timer);
}

usec_t age_get(const struct age *age)
{
	return timers_now(age->timer.timers) - age->since;
}

bool age_needs_saving(const struct age *age)
{
	return age->limit && age->since - age->saved_since >= SECONDS(age->limit) / SAVES_PER_LIMIT;
}

void age_note_saved(struct age *age)
{
	age->saved_since = age->since;
}

void age_save(const struct age *age, json_t *object)
{
	json_object_set_new(object, "at", json_integer(age->since_by_wall / MSEC(1)));
	if (age_is_over(age))
		json_object_set_new(object, "over", json_integer(age->limit));
}

void age_restore(struct age *age, const json_t *object)
{
	json_t *at = json_object_get(object, "at");

	if (!json_is_integer(at))
		return;
	age->since_by_wall = MSEC(CLAMP(json_integer_value(at), 0, LATEST_MILLISECOND));

	usec_t passed = timers_realtime(age->timer.timers) - age->since_by_wall;
	/* A clock that was put back must not revive what had run out. */
	bool was_over = json_integer_value(json_object_get(object, "over")) >= age->limit;

	age->since = age->saved_since = timers_now(age->timer.timers) - MAX(passed, 0);
	age->restored = true;
	start_timer(age);
	if (was_over || passed < -CLOCK_TOLERANCE || passed >= SECONDS(age->limit))
		timer_stop(&age->timer);
}

void age_follow_clock(struct age *age, usec_t step)
{
	if (!age->restored) {
		age->since_by_wall += step;
	} else if (step > 0) {
		/* A Raspberry Pi boots with the time of its shutdown, and learns the rest later. */
		age->since -= step;
		if (!age_is_over(age))
			start_timer(age);
	}
}
