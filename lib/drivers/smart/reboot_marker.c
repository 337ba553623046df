/* Reading the reboot marker. smart.h says what it is. */
#include "drivers/smart/smart.h"

bool is_reboot_marker(uint32_t number)
{
	return number == MARKER || number == MARKER_STORED_PAGE;
}

bool reboot_marker_on_read(struct smart *smart, const struct transfer_result *result)
{
	if (result->outcome != TRANSFER_DONE)
		return true;
	if (is_reboot_marker(transfer_number(result))) {
		smart->marker.seen_at = smart->now;
		return true;
	}
	smart->protocol->on_marker_lost(smart);
	return false;
}

static void on_checked(struct smart *smart, const struct transfer_result *result)
{
	if (reboot_marker_on_read(smart, result))
		smart->marker.seen_by = smart->transfer.sequence;
}

bool reboot_marker_check(struct smart *smart)
{
	return smart->marker.shadow.state != SHADOW_REFUSED &&
	       smart->marker.seen_by != smart->transfer.sequence &&
	       transfer_read(smart, OBJECT_MARKER, on_checked) && transfer_only_once(smart);
}
