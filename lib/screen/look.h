/* How an item looks on the panels that the daemon draws itself. */
#pragma once

struct item_look {
	int width;
	int height;
};
