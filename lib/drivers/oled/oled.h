/* The driver of the WEP012832A and the WEH001602H: when to draw, refresh, rest and try again. */
#pragma once

#include "drivers/oled/batch.h"
#include "drivers/oled/wiring.h"
#include "screen/panel.h"

/* A batch that takes longer puts the panel offline. */
#define OLED_DEADLINE SECONDS(5)
#define OLED_RETRY SECONDS(1)

struct oled;

enum oled_output {
	OLED_BUZZER,
	OLED_MOTOR,
	OLED_OUTPUT_COUNT,
};

struct oled_bus {
	/* Takes the batch over. No other follows until oled_finished(), which must come later. */
	void (*run)(void *context, struct batch batch);
	/* The buzzer starts off. The motor is set at the start, as it may be running already. */
	void (*set_output)(void *context, enum oled_output output, bool on);
};

struct oled *oled_new(struct screen *screen, struct timers *timers, const struct oled_bus *bus,
		      void *context);
void oled_free(struct oled *oled);
/* `problem` is NULL if the whole batch went out. */
void oled_finished(struct oled *oled, const char *problem);
void oled_describe(const struct oled *oled, json_t *details, json_t *counters);
