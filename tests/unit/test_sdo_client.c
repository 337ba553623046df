/* The ways in which users of other CANopen stacks have seen an SDO client go wrong. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "canopen/sdo_client.h"
#include "tests/unit/fake_clock.h"
#include "util/buffer.h"

#define NODE 0x7B
#define VALUE ((struct sdo_address){ 0x2000, 7 })
#define NAME ((struct sdo_address){ 0x1008, 0 })

static struct fake_clock fake;
static struct sdo_client client;
static struct buffer story; /* frames sent and results, each followed by a space */

static void add_hex(const uint8_t *bytes, size_t size)
{
	for (size_t i = 0; i < size; i++)
		buffer_printf(&story, "%02X", bytes[i]);
	buffer_add_text(&story, " ");
}

static void on_send(void *context UNUSED, const struct can_msg *msg)
{
	assert_int_equal(msg->id, COB_SDO_REQUEST + NODE);
	add_hex(msg->data, msg->length);
}

static void on_done(void *context UNUSED, const struct sdo_result *result)
{
	static const char *const outcomes[] = { "done=", "refused", "unanswered" };

	buffer_add_text(&story, outcomes[result->outcome]);
	add_hex(result->data, result->outcome == SDO_DONE ? result->size : 0);
}

/* The first byte on the wire is the highest. */
static void reply(uint64_t bytes)
{
	struct can_msg msg = { .id = COB_SDO_REPLY + NODE, .length = 8 };

	for (size_t i = 0; i < 8; i++)
		msg.data[i] = (uint8_t)(bytes >> (56 - 8 * i));
	sdo_client_receive(&client, &msg);
}

#define EXPECT(text) (assert_string_equal(buffer_text(&story), text), buffer_clear(&story))

static int set_up(void **state UNUSED)
{
	fake_clock_init(&fake);
	sdo_client_init(&client, &fake.timers, NODE, on_send, on_done, NULL);
	client.attempts = 1;
	return 0;
}

static int tear_down(void **state UNUSED)
{
	sdo_client_cancel(&client);
	timers_release(&fake.timers);
	buffer_release(&story);
	return 0;
}

static void test_a_time_out_is_aborted_before_the_retry(void **state UNUSED)
{
	client.attempts = 2;
	sdo_client_read(&client, VALUE);
	fake_clock_advance(&fake, SECONDS(10));
	EXPECT("4000200700000000 8000200700000405 4000200700000000 8000200700000405 unanswered ");
}

static void test_a_late_reply_does_not_answer_the_next_request(void **state UNUSED)
{
	sdo_client_read(&client, VALUE);
	fake_clock_advance(&fake, SECONDS(10));
	sdo_client_read(&client, NAME);
	buffer_clear(&story);
	reply(0x4B00200764000000);
	reply(0x8000200700000008);
	EXPECT("");
	reply(0x4F08100041000000);
	EXPECT("done=41 ");
}

static void test_a_read_that_was_repeated_gives_the_newest_answer(void **state UNUSED)
{
	client.attempts = 2;
	sdo_client_read(&client, VALUE);
	fake_clock_advance(&fake, MSEC(250));
	buffer_clear(&story);
	reply(0x4F00200701000000);
	reply(0x4F00200702000000);
	fake_clock_advance(&fake, SECONDS(1));
	EXPECT("done=02 ");
}

static void test_data_may_have_no_length(void **state UNUSED)
{
	sdo_client_read(&client, NAME);
	reply(0x4108100000000000);
	reply(0x0F00000000000000);
	EXPECT("4008100000000000 6000000000000000 done= ");
}

static void test_a_finished_transfer_leaves_no_timer_for_the_next(void **state UNUSED)
{
	for (int i = 0; i < 3; i++) {
		sdo_client_read(&client, VALUE);
		fake_clock_advance(&fake, client.timeout - 1);
		reply(0x4B00200764000000);
		EXPECT("4000200700000000 done=6400 ");
	}
	assert_true(timers_next(&fake.timers) == USEC_NEVER);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(test_a_time_out_is_aborted_before_the_retry),
		TEST(test_a_late_reply_does_not_answer_the_next_request),
		TEST(test_a_read_that_was_repeated_gives_the_newest_answer),
		TEST(test_data_may_have_no_length),
		TEST(test_a_finished_transfer_leaves_no_timer_for_the_next),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
