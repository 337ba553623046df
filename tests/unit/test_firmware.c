/* What real firmware may do, as far as nobody knows: the default settings are right on all of it.
 */
#include "screen/panel.h"
#include "tests/unit/rig.h"

static void test_a_button_is_released_after_the_actions_that_turned_its_page(void **state UNUSED)
{
	struct rig *rig = rig_new("'pages': [{'items': [{'name': 'go', 'type': 'button',"
				  " 'on_press': [{'page': 'next'}, {'publish': 'run'}],"
				  " 'on_release': {'publish': 'stop'}}]}, {}]");

	screen_report_touch(rig->screen, "go", 1);
	rig_wait(rig, MSEC(1));
	assert_events(rig, "go=ON go:press run<-ON go=OFF go:release stop<-OFF ");
	screen_report_touch(rig->screen, "go", 0);
	assert_events(rig, "");
	rig_free(rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(test_a_button_is_released_after_the_actions_that_turned_its_page),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
