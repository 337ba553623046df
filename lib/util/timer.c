#include "util/timer.h"

#include "util/mem.h"

#define SOON INT64_MIN

void timers_init(struct timers *timers, const struct clock_ops *clock)
{
	*timers = (struct timers){ .clock = clock };
}

void timers_release(struct timers *timers)
{
	free(timers->heap);
	timers_init(timers, timers->clock);
}

usec_t timers_now(const struct timers *timers)
{
	return timers->clock->monotonic(timers);
}

usec_t timers_realtime(const struct timers *timers)
{
	return timers->clock->realtime(timers);
}

void timers_local_time(const struct timers *timers, struct tm *out)
{
	timers->clock->local_time(timers, out);
}

usec_t timers_next(const struct timers *timers)
{
	return timers->count > 0 ? timers->heap[1]->deadline : USEC_NEVER;
}

void timers_run(struct timers *timers)
{
	usec_t now = timers_now(timers);

	while (timers_next(timers) <= now) {
		struct timer *timer = timers->heap[1];

		timer_stop(timer);
		timer->expired(timer->context);
	}
}

static bool runs_before(const struct timer *a, const struct timer *b)
{
	return a->deadline != b->deadline ? a->deadline < b->deadline : a->order < b->order;
}

static void place(struct timer *timer, size_t position)
{
	timer->timers->heap[position] = timer;
	timer->position = position;
}

/* Moves a timer from `position` up or down to where it belongs in the heap. */
static void sift(struct timer *timer, size_t position)
{
	struct timer **heap = timer->timers->heap;
	size_t count = timer->timers->count;

	for (; position > 1 && runs_before(timer, heap[position / 2]); position /= 2)
		place(heap[position / 2], position);
	for (size_t child = position * 2; child <= count; child = position * 2) {
		if (child < count && runs_before(heap[child + 1], heap[child]))
			child++;
		if (!runs_before(heap[child], timer))
			break;
		place(heap[child], position);
		position = child;
	}
	place(timer, position);
}

void timer_init(struct timer *timer, struct timers *timers, void (*expired)(void *context),
		void *context)
{
	*timer = (struct timer){ .timers = timers, .expired = expired, .context = context };
}

void timer_start_at(struct timer *timer, usec_t deadline)
{
	struct timers *timers = timer->timers;

	timer_stop(timer);
	if (timers->count + 1 >= timers->capacity) {
		timers->capacity = MAX(timers->capacity * 2, 32);
		timers->heap = xrealloc(timers->heap, timers->capacity, sizeof(struct timer *));
	}
	timer->deadline = deadline;
	timer->order = timers->starts++;
	sift(timer, ++timers->count);
}

void timer_start(struct timer *timer, usec_t delay)
{
	timer_start_at(timer, timers_now(timer->timers) + delay);
}

void timer_soon(struct timer *timer)
{
	if (!timer_is_running(timer) || timer->deadline != SOON)
		timer_start_at(timer, SOON);
}

void timer_stop(struct timer *timer)
{
	if (!timer_is_running(timer))
		return;

	struct timer *last = timer->timers->heap[timer->timers->count--];

	if (last != timer)
		sift(last, timer->position);
	timer->position = 0;
}

bool timer_is_running(const struct timer *timer)
{
	return timer->position != 0;
}
