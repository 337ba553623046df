#include "drivers/mseries/pwm.h"

#include "draw/scene.h"
#include "drivers/mseries/wire.h"

/* In screen_learnt(), for as long as the output may be running. */
#define FREQUENCY_KEY "pwm_frequency"
#define NOT_IN_USE (-1)

static int frequency_in_use(const struct mseries_pwm *pwm)
{
	const json_t *saved = json_object_get(screen_learnt(pwm->screen), FREQUENCY_KEY);

	return json_is_integer(saved) ? (int)CLAMP(json_integer_value(saved), 0, 100) : NOT_IN_USE;
}

static const struct item *find_item(const struct mseries_pwm *pwm)
{
	const struct layout *layout = screen_layout(pwm->screen);

	for (size_t i = 0; i < layout->item_count; i++) {
		if (layout->items[i].type->id == ITEM_PWM)
			return &layout->items[i];
	}
	return NULL;
}

void mseries_pwm_plan(struct mseries_pwm *pwm, struct buffer *out)
{
	const struct item *item = find_item(pwm);
	int in_use = frequency_in_use(pwm);
	int frequency = item ? item->look.frequency : in_use;
	int duty = item ? item_fill(item, screen_raw(pwm->screen, item), 100) : 0;

	if (frequency == NOT_IN_USE || (pwm->known && frequency == in_use && duty == pwm->duty))
		return;
	if (frequency != in_use)
		screen_learn(pwm->screen, json_pack("{si}", FREQUENCY_KEY, frequency));
	mseries_add_pwm(out, frequency, duty);
	pwm->known = true;
	pwm->duty = duty;
	pwm->first_use = in_use == NOT_IN_USE;
}

void mseries_pwm_acknowledged(struct mseries_pwm *pwm)
{
	if (pwm->duty == 0 && !find_item(pwm))
		screen_learn(pwm->screen, NULL);
}

/* Or a module that has no such output would be asked to stop it for ever. */
void mseries_pwm_refused(struct mseries_pwm *pwm)
{
	if (pwm->first_use)
		screen_learn(pwm->screen, NULL);
}

bool mseries_pwm_add_stop(const struct mseries_pwm *pwm, struct buffer *out)
{
	int frequency = frequency_in_use(pwm);

	if (frequency == NOT_IN_USE)
		return false;
	mseries_add_pwm(out, frequency, 0);
	return true;
}
