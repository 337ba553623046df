/* SDO transfers, and the shadow entries that record what they achieved. */
#include <string.h>

#include "drivers/smart/internal.h"
#include "util/log.h"

/* Attempts in a row; a transfer usually has three. */
#define MAX_SILENCES 6
#define MAX_REFUSALS 3

uint32_t transfer_number(const struct sdo_result *result)
{
	return le_get(result->data, MIN(result->size, 4));
}

struct slot *transfer_slot(struct smart *driver, const struct sdo_result *result)
{
	return &driver->slots[result->address.index - FIRST_SLOT_INDEX];
}

static void report_refusal(const struct smart *driver, const struct entry *entry, uint32_t code)
{
	struct sdo_address address = entry->address;
	unsigned int number = address.index - FIRST_SLOT_INDEX;
	const struct item *item = number < MAX_SLOTS ? driver->slots[number].item : NULL;
	bool is_text = item && address.sub == SUB_TEXT;
	/* Clearing a slot that the firmware lacks is no fault. */
	bool expected = entry->was_refused || (number < MAX_SLOTS && !item);

	log_message(expected ? LOG_LEVEL_DEBUG : LOG_LEVEL_WARNING,
		    "%s: the display refused 0x%04X:%u%s%s: %s (0x%08X)%s", driver->config->name,
		    address.index, address.sub, item ? " of item " : "", item ? item->name : "",
		    sdo_abort_text(code), code,
		    is_text ? "; its firmware may have no text or clock" : "");
}

static void record_refusal(const struct smart *driver, struct entry *entry, uint32_t code)
{
	report_refusal(driver, entry, code);
	entry->knowledge = ENTRY_REFUSED;
	entry->suspect = !sdo_abort_is_final(code);
	entry->was_refused = true;
}

static void record(struct smart *driver, struct entry *entry, const struct sdo_result *result)
{
	bool done = result->outcome == SDO_DONE;

	if (!driver->transfer.writing) {
		entry->unreadable = !done;
		if (done)
			entry_learn(entry, transfer_number(result));
		return;
	}
	if (!done) {
		record_refusal(driver, entry, result->abort_code);
		return;
	}
	entry->knowledge = ENTRY_KNOWN;
	if (entry->size > sizeof(entry->number))
		driver->transfer.unsure = entry;
	else
		entry->was_refused = false;
}

/* CanFestival acknowledges the last segment before it stores the value, and may then abort. */
static bool is_afterthought(const struct smart *driver, const struct can_msg *msg)
{
	const struct entry *entry = driver->transfer.unsure;
	struct sdo_address address = sdo_frame_address(msg);

	return entry && entry->knowledge == ENTRY_KNOWN && msg->length == 8 &&
	       msg->data[0] == SDO_ABORT && address.index == entry->address.index &&
	       address.sub == entry->address.sub;
}

void transfer_on_reply(struct smart *driver, const struct can_msg *msg)
{
	struct transfer *transfer = &driver->transfer;

	if (is_afterthought(driver, msg)) {
		driver->sdo.counters.aborts++;
		record_refusal(driver, transfer->unsure, le_get(&msg->data[4], 4));
		transfer->unsure = NULL;
		return;
	}
	transfer->answered = true;
	sdo_client_receive(&driver->sdo, msg);
}

static bool is_settled(struct transfer *transfer, const struct sdo_result *result)
{
	if (result->outcome == SDO_UNANSWERED)
		return false;
	if (result->outcome == SDO_REFUSED && !sdo_abort_is_final(result->abort_code) &&
	    ++transfer->refusals < MAX_REFUSALS)
		return false;
	transfer->refusals = 0;
	return true;
}

static void on_done(void *context, const struct sdo_result *result)
{
	struct smart *driver = context;
	struct transfer *transfer = &driver->transfer;

	transfer->unsure = NULL;
	transfer->silences = transfer->answered ? 0 : transfer->silences + driver->sdo.attempt + 1;
	if (transfer->silences >= MAX_SILENCES) {
		handshake_on_silence(driver);
	} else if (is_settled(transfer, result)) {
		if (transfer->entry)
			record(driver, transfer->entry, result);
		if (transfer->then)
			transfer->then(driver, result);
	}
	driver_run(driver);
}

static void send_frame(void *context, const struct can_msg *msg)
{
	struct smart *driver = context;

	bus_send(driver->bus, msg);
}

void transfer_init(struct smart *driver)
{
	sdo_client_init(&driver->sdo, driver->timers, (uint8_t)can_settings(driver->config)->node,
			send_frame, on_done, driver);
}

static void prepare(struct smart *driver, struct entry *entry, bool writing, then_fn *then)
{
	struct transfer *transfer = &driver->transfer;

	/* A doubled reply to the last write would pass for this one's, even if this one is lost. */
	if (entry && writing && transfer->writing && transfer->entry == entry)
		entry->suspect = true;
	transfer->then = then;
	transfer->entry = entry;
	transfer->writing = writing;
	transfer->answered = false;
	transfer->vouched = false;
	driver->touch.disturbed = false;
}

bool transfer_read(struct smart *driver, struct sdo_address address, then_fn *then)
{
	prepare(driver, NULL, false, then);
	sdo_client_read(&driver->sdo, address);
	return true;
}

bool transfer_write(struct smart *driver, struct sdo_address address, size_t size, uint32_t number,
		    then_fn *then)
{
	uint8_t bytes[4];

	le_put(bytes, size, number);
	prepare(driver, NULL, true, then);
	sdo_client_write(&driver->sdo, address, bytes, size);
	return true;
}

bool transfer_only_once(struct smart *driver)
{
	sdo_client_only_once(&driver->sdo);
	return true;
}

void entry_init(struct entry *entry, struct sdo_address address, size_t size)
{
	*entry = (struct entry){ .address = address, .size = (uint8_t)size };
	entry->bytes = entry->number;
}

static bool holds(const struct entry *entry, const uint8_t *bytes, size_t size)
{
	return entry->knowledge != ENTRY_UNKNOWN && entry->size == size &&
	       memcmp(entry->bytes, bytes, size) == 0;
}

bool entry_is(const struct entry *entry, uint32_t number)
{
	uint8_t bytes[4];

	le_put(bytes, sizeof(bytes), number);
	return holds(entry, bytes, entry->size);
}

void entry_learn(struct entry *entry, uint32_t number)
{
	le_put(entry->bytes, entry->size, number);
	entry->knowledge = ENTRY_KNOWN;
}

bool entry_put_bytes(struct smart *driver, struct entry *entry, const uint8_t *bytes, size_t size,
		     then_fn *then)
{
	if (holds(entry, bytes, size))
		return false;
	prepare(driver, entry, true, then);
	entry->knowledge = ENTRY_UNKNOWN;
	entry->size = (uint8_t)size;
	memcpy(entry->bytes, bytes, size);
	sdo_client_write(&driver->sdo, entry->address, bytes, size);
	return true;
}

bool entry_put(struct smart *driver, struct entry *entry, uint32_t number, then_fn *then)
{
	uint8_t bytes[4];

	le_put(bytes, sizeof(bytes), number);
	return entry_put_bytes(driver, entry, bytes, entry->size, then);
}

bool entry_fetch(struct smart *driver, struct entry *entry)
{
	if (entry->knowledge != ENTRY_UNKNOWN || entry->unreadable)
		return false;
	prepare(driver, entry, false, NULL);
	sdo_client_read(&driver->sdo, entry->address);
	return true;
}
