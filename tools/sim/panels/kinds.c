#include "tools/sim/panels/kinds.h"

const struct sim_panel_ops *sim_wired_ops(enum panel_driver driver UNUSED)
{
	return NULL;
}
