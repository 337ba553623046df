#include "daemon/transports/device.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <linux/spi/spidev.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/transports/header.h"
#include "daemon/transports/pwm.h"
#include "host/socket_bus.h"

static struct device new_device(enum device_kind kind, const char *path)
{
	struct device device = { .kind = kind, .path = path ? xstrdup(path) : NULL, .fd = -1 };
	bool is_chip = kind == DEVICE_LINES || kind == DEVICE_PWM;

	device.automatic = is_chip && path && strcmp(path, AUTO_CHIP) == 0;
	for (int i = 0; i < WS0010_PIN_COUNT; i++)
		device.lines[i] = NO_PIN;
	return device;
}

struct device device_for_bus(const struct wiring *wiring)
{
	struct device device =
		new_device(wiring->bus == BUS_SPI ? DEVICE_SPI : DEVICE_I2C, wiring->device);

	device.address = wiring->address;
	device.speed = wiring->speed;
	return device;
}

struct device device_for_pins(const struct wiring *wiring)
{
	struct device device = new_device(DEVICE_LINES, wiring->gpiochip);

	memcpy(device.lines, wiring->pins, sizeof(device.lines));
	return device;
}

struct device device_for_output(const struct output_wiring *output)
{
	struct device device =
		new_device(output->kind == OUTPUT_PWM ? DEVICE_PWM : DEVICE_LINES, output->chip);

	device.lines[0] = output->number;
	device.channel = output->number;
	device.frequency = output->frequency;
	device.duty = output->duty;
	return device;
}

static void device_close(struct device *device)
{
	if (device->fd >= 0)
		close(device->fd);
	device->fd = -1;
}

void device_release(struct device *device)
{
	device_close(device);
	free(device->path);
}

static const char *advice_for(int cause)
{
	switch (cause) {
	case EACCES:
	case EPERM:
	case EROFS:
		return " (the service needs a drop-in that allows this device)";
	case ENOENT:
		return " (is the interface enabled, and its driver loaded?)";
	case EBUSY:
		return " (another program or a kernel driver has it)";
	case ENOTTY:
		return " (it is another kind of device)";
	default:
		return "";
	}
}

bool device_explain(struct error *error, const char *doing, const char *path, int cause)
{
	char text[128];

	return error_set(error, ERROR_OFFLINE, "cannot %s %s: %s%s", doing, path,
			 strerror_r(cause, text, sizeof(text)), advice_for(cause));
}

static bool fail(struct device *device, const char *doing, struct error *error)
{
	int cause = errno;

	device_close(device);
	if (device->kind == DEVICE_I2C && (cause == ENXIO || cause == EREMOTEIO))
		return error_set(error, ERROR_OFFLINE, "nothing answers at address 0x%02X on %s",
				 device->address, device->path);
	if (device->kind == DEVICE_LINES && cause == EINVAL)
		return error_set(error, ERROR_OFFLINE, "%s is no GPIO chip with those lines",
				 device->path);
	return device_explain(error, doing, device->path, cause);
}

/* The kernel numbers the lines of a request without gaps. */
static struct gpio_v2_line_values pack_levels(const struct device *device, unsigned int levels)
{
	struct gpio_v2_line_values values = { 0 };
	int count = 0;

	for (int i = 0; i < WS0010_PIN_COUNT; i++) {
		if (device->lines[i] == NO_PIN)
			continue;
		values.bits |= (uint64_t)(levels >> i & 1) << count;
		values.mask |= UINT64_C(1) << count++;
	}
	return values;
}

/* Swaps the chip's descriptor for that of its lines, which start at `levels`. */
static bool request_lines(struct device *device, unsigned int levels)
{
	struct gpio_v2_line_values values = pack_levels(device, levels);
	struct gpio_v2_line_request request = {
		.consumer = "smartdisplayd",
		.config.flags = GPIO_V2_LINE_FLAG_OUTPUT,
		.config.num_attrs = 1,
		.config.attrs[0].attr.id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES,
		.config.attrs[0].attr.values = values.bits,
		.config.attrs[0].mask = values.mask,
	};

	for (int i = 0; i < WS0010_PIN_COUNT; i++) {
		if (device->lines[i] != NO_PIN)
			request.offsets[request.num_lines++] = (uint32_t)device->lines[i];
	}
	if (ioctl(device->fd, GPIO_V2_GET_LINE_IOCTL, &request) < 0)
		return false;
	if (request.fd != device->fd)
		close(device->fd);
	device->fd = request.fd;
	return true;
}

static void find_chip(struct device *device)
{
	free(device->path);
	device->path = device->kind == DEVICE_PWM ? header_find_pwmchip() : header_find_gpiochip();
}

static bool open_device(struct device *device, unsigned int levels, struct error *error)
{
	const uint8_t spi_mode = SPI_MODE_0;
	struct stat status;

	if (device->fd >= 0)
		return true;
	if (device->automatic)
		find_chip(device);
	device->simulated = stat(device->path, &status) == 0 && S_ISSOCK(status.st_mode);
	if (device->simulated)
		device->fd = socket_bus_connect(device->path);
	else if (device->kind == DEVICE_PWM)
		device->fd =
			pwm_open(device->path, device->channel, device->frequency, device->duty);
	else
		device->fd = open(device->path, O_RDWR | O_CLOEXEC | O_NOCTTY);
	if (device->fd < 0)
		return fail(device, "open", error);
	if (device->simulated)
		return true;
	if (device->kind == DEVICE_SPI && ioctl(device->fd, SPI_IOC_WR_MODE, &spi_mode) < 0)
		return fail(device, "set SPI mode 0 on", error);
	if (device->kind == DEVICE_LINES && !request_lines(device, levels))
		return fail(device, "claim the lines of", error);
	return true;
}

static bool write_i2c(const struct device *device, const uint8_t *bytes, size_t size)
{
	const uint8_t head[] = { SOCKET_BUS_I2C, (uint8_t)device->address };
	struct i2c_msg message = {
		.addr = (uint16_t)device->address,
		.len = (uint16_t)size,
		.buf = (uint8_t *)bytes,
	};
	struct i2c_rdwr_ioctl_data transfer = { &message, 1 };

	if (device->simulated)
		return socket_bus_send(device->fd, head, sizeof(head), bytes, size);
	return ioctl(device->fd, I2C_RDWR, &transfer) >= 0;
}

static bool write_spi(const struct device *device, const uint8_t *bytes, size_t size)
{
	const uint8_t head[] = { SOCKET_BUS_SPI };
	struct spi_ioc_transfer transfer = {
		.tx_buf = (uintptr_t)bytes,
		.len = (uint32_t)size,
		.speed_hz = (uint32_t)device->speed,
		.bits_per_word = 8,
	};

	if (device->simulated)
		return socket_bus_send(device->fd, head, sizeof(head), bytes, size);
	return ioctl(device->fd, SPI_IOC_MESSAGE(1), &transfer) >= 0;
}

bool device_write(struct device *device, const uint8_t *bytes, size_t size, struct error *error)
{
	if (!open_device(device, 0, error))
		return false;
	if (device->kind == DEVICE_SPI ? write_spi(device, bytes, size)
				       : write_i2c(device, bytes, size))
		return true;
	return fail(device, "write to", error);
}

static bool set_lines(const struct device *device, unsigned int levels)
{
	struct gpio_v2_line_values values = pack_levels(device, levels);
	uint8_t message[1 + 3 * WS0010_PIN_COUNT] = { SOCKET_BUS_LINES };
	size_t size = 1;

	if (!device->simulated)
		return ioctl(device->fd, GPIO_V2_LINE_SET_VALUES_IOCTL, &values) >= 0;
	for (int i = 0; i < WS0010_PIN_COUNT; i++) {
		if (device->lines[i] == NO_PIN)
			continue;
		message[size++] = (uint8_t)(device->lines[i] >> 8);
		message[size++] = (uint8_t)device->lines[i];
		message[size++] = levels >> i & 1;
	}
	return socket_bus_send(device->fd, message, size, NULL, 0);
}

static bool set_pwm(const struct device *device, bool on)
{
	const uint8_t message[] = { SOCKET_BUS_PWM, (uint8_t)device->channel, on };

	if (device->simulated)
		return socket_bus_send(device->fd, message, sizeof(message), NULL, 0);
	return pwm_enable(device->fd, on);
}

bool device_set(struct device *device, unsigned int levels, struct error *error)
{
	if (!open_device(device, levels, error))
		return false;
	if (device->kind == DEVICE_PWM ? set_pwm(device, levels & 1) : set_lines(device, levels))
		return true;
	return fail(device, "set an output of", error);
}
