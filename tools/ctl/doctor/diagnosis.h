/* What a survey means, in plain words. */
#pragma once

#include "tools/ctl/doctor/survey.h"

/*
 * Returns an array of {"level", "code", "text", "advice"}, link first. The level is "ok",
 * "warning" or "problem"; the advice may be absent. Scripts depend on the codes.
 */
json_t *diagnose(const struct survey *survey, const struct plan *plan, int host_node);

/* NULL if there is none. */
const json_t *first_problem(const json_t *findings);
/* NULL if the finding has no such field. */
const char *finding_field(const json_t *finding, const char *key);
