#include "draw/history.h"

#include <string.h>

#include "util/mem.h"

static struct graph **place_of(struct history *history, const struct item *item)
{
	if (item->index >= history->count) {
		history->graphs =
			xrealloc(history->graphs, item->index + 1, sizeof(struct graph *));
		while (history->count <= item->index)
			history->graphs[history->count++] = NULL;
	}
	return &history->graphs[item->index];
}

void history_add(struct history *history, const struct item *item, uint16_t raw)
{
	struct graph **place = place_of(history, item);

	if (!*place)
		*place = xcalloc(1, sizeof(**place));

	struct graph *graph = *place;

	memmove(graph->samples + 1, graph->samples, sizeof(graph->samples) - sizeof(uint16_t));
	graph->samples[0] = raw;
	graph->count = MIN(graph->count + 1, GRAPH_SAMPLES);
}

const struct graph *history_find(const struct history *history, const struct item *item)
{
	return item->index < history->count ? history->graphs[item->index] : NULL;
}

void history_change_layout(struct history *history, const struct layout *from,
			   const struct layout *to)
{
	struct history kept = { 0 };

	for (size_t i = 0; i < history->count; i++) {
		const struct item *successor =
			history->graphs[i] ? layout_find_item(to, from->items[i].name) : NULL;

		if (successor && successor->type->id == ITEM_GRAPH) {
			*place_of(&kept, successor) = history->graphs[i];
			history->graphs[i] = NULL;
		}
	}
	history_release(history);
	*history = kept;
}

void history_release(struct history *history)
{
	for (size_t i = 0; i < history->count; i++)
		free(history->graphs[i]);
	free(history->graphs);
	*history = (struct history){ 0 };
}
