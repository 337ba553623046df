/* Beeps happen once: they wait in a short queue, and are never replayed. */
#include <string.h>

#include "screen/command.h"
#include "screen/internal.h"

void beeps_add(struct screen *screen, struct beep beep)
{
	if (beep.count == 0 || screen->beep_count == MAX_BEEPS || !screen->config->has_buzzer)
		return;
	screen->beeps[screen->beep_count++] = beep;
	screen->revision++;
	screen_announce(screen, SCREEN_BEEP);
}

void beeps_replace(struct screen *screen, struct beep beep)
{
	screen->beep_count = 0;
	beeps_add(screen, beep);
}

bool screen_beep(struct screen *screen, json_t *input, struct error *error)
{
	struct beep beep;

	if (!screen->config->has_buzzer)
		return error_set(error, ERROR_NOT_SUPPORTED, "this display has no buzzer");
	if (!request_beep(input, &beep, error))
		return error_prefix(error, "buzzer");
	if (!screen_check_online(screen, error))
		return false;
	if (screen->beep_count == MAX_BEEPS)
		return error_set(error, ERROR_BUSY, "%d beeps are waiting already", MAX_BEEPS);
	beeps_add(screen, beep);
	return true;
}

bool screen_has_beep(const struct screen *screen)
{
	return screen->beep_count > 0;
}

bool screen_take_beep(struct screen *screen, struct beep *beep)
{
	if (screen->beep_count == 0)
		return false;
	*beep = screen->beeps[0];
	memmove(screen->beeps, screen->beeps + 1, --screen->beep_count * sizeof(*beep));
	return true;
}
