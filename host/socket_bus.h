/*
 * How an OLED's transfers reach smartdisplay-sim, which has no I2C, SPI or GPIO device to offer.
 *
 * Where a device's path is a Unix socket (SOCK_SEQPACKET), each transfer is one message that starts
 * with its kind. The answer is one byte: 0, or the errno with which a real bus would have failed.
 */
#pragma once

#include <stdbool.h>
#include <sys/un.h>

#define SOCKET_BUS_MAX_MESSAGE 4096

enum {
	SOCKET_BUS_I2C = 'I',	/* the address, then the bytes */
	SOCKET_BUS_SPI = 'S',	/* the bytes */
	SOCKET_BUS_LINES = 'G', /* for each line: its number, high byte first, and its level */
	SOCKET_BUS_PWM = 'P',	/* the channel, and 1 if it runs */
};

/* False, with errno set, if the path is too long. */
bool socket_bus_address(const char *path, struct sockaddr_un *address);
/* Returns -1 and sets errno on failure. */
int socket_bus_connect(const char *path);
/* Waits for the answer. Returns false and sets errno on failure. */
bool socket_bus_send(int fd, const void *head, size_t head_size, const void *body, size_t size);
