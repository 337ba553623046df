sim_panel_sources = tools/sim/panels/kinds.c tools/sim/panels/kinds.h
