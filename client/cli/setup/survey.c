#include "client/cli/setup/survey.h"

#include <dirent.h>
#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "client/cli/output.h"

enum { LD7032_ADDRESS = 0x30, FAST_HZ = 400000 };

static const uint8_t addresses[] = { 0x3c, 0x3d, LD7032_ADDRESS };

struct attribute {
	char text[128];
	size_t size;
};

static struct attribute read_attribute(const char *device, const char *name)
{
	struct attribute attribute = { "", 0 };
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "/sys/bus/i2c/devices/%s/%s", basename(device), name);

	int fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd >= 0) {
		ssize_t size = read(fd, attribute.text, sizeof(attribute.text) - 1);
		attribute.size = (size_t)GREATER(size, 0);
		close(fd);
	}
	return attribute;
}

/* At 0x30, memory modules have their write protection and monitors their EDID segment. */
static bool belongs_to_the_machine(const char *device, const char *name)
{
	static const char *const owners[] = { "SMBus ", "i915 ",  "AUX ",  "DPDDC",
					      "AMDGPU", "Radeon", "nvkm-", "NVIDIA" };

	for (size_t i = 0; i < COUNT_OF(owners); i++)
		if (strncmp(name, owners[i], strlen(owners[i])) == 0)
			return true;
	return strstr(read_attribute(device, "of_node/compatible").text, "hdmi") != NULL;
}

/* Returns the byte read. As a command, 00 is the control byte that commands follow. */
static int smbus(int fd, uint8_t direction, uint32_t kind)
{
	union i2c_smbus_data data = { 0 };
	struct i2c_smbus_ioctl_data call = { .read_write = direction, .size = kind, .data = &data };

	return ioctl(fd, I2C_SMBUS, &call) < 0 ? -1 : data.byte;
}

/* The status byte's low bits are no more than a hint. FF is a bus that nobody drove. */
static const char *guess_from_status(int status)
{
	if (status < 0 || status == 0xff)
		return "ssd1306-128x64";
	if ((status & 0x0f) == 0x08)
		return "sh1106-128x64";
	return (status & 0x07) == 0x07 ? "sh1107-128x128" : "ssd1306-128x64";
}

/* NULL if nothing answers. Some modules answer writes only. No register is changed. */
static const char *probe(int fd, uint8_t address)
{
	if (address == LD7032_ADDRESS) {
		bool answers = smbus(fd, I2C_SMBUS_READ, I2C_SMBUS_BYTE) >= 0 ||
			       smbus(fd, I2C_SMBUS_WRITE, I2C_SMBUS_QUICK) >= 0;
		return answers ? "ld7032-60x32" : NULL;
	}

	int status = smbus(fd, I2C_SMBUS_READ, I2C_SMBUS_BYTE_DATA);
	if (status < 0 && smbus(fd, I2C_SMBUS_WRITE, I2C_SMBUS_BYTE) < 0)
		return NULL;
	return guess_from_status(status);
}

static void add_place(struct survey *survey, const char *bus, const char *device, uint8_t address,
		      const char *model)
{
	if (survey->count == SURVEY_MAX_PLACES)
		return;

	struct place *place = &survey->places[survey->count++];
	*place = (struct place){ .bus = bus, .address = address, .model = model };
	snprintf(place->device, sizeof(place->device), "%s", device);
}

static void probe_addresses(struct survey *survey, int fd, const char *device, uint8_t only)
{
	for (size_t i = 0; i < COUNT_OF(addresses); i++) {
		const char *model = NULL;

		if (only && only != addresses[i])
			continue;
		if (ioctl(fd, I2C_SLAVE, (unsigned long)addresses[i]) == 0)
			model = probe(fd, addresses[i]);
		else if (errno == EBUSY)
			printf("  0x%02x belongs to a kernel driver and is left alone. If it is your panel,\n"
			       "  remove its overlay (such as dtoverlay=ssd1306) and reboot.\n",
			       addresses[i]);
		if (model)
			add_place(survey, "i2c", device, addresses[i], model);
	}
}

static void advise_on_speed(const char *device)
{
	struct attribute clock = read_attribute(device, "of_node/clock-frequency");
	uint32_t hz;

	memcpy(&hz, clock.text, sizeof(hz));
	hz = be32toh(hz);
	if (clock.size == sizeof(hz) && hz < FAST_HZ)
		printf("  This bus runs at %u kHz, and the panel can do 400. On a Raspberry Pi, add\n"
		       "  dtparam=i2c_arm_baudrate=400000 to /boot/firmware/config.txt and reboot.\n",
		       (unsigned)hz / 1000);
}

static void report_finds(struct survey *survey, int first, const char *device, bool was_named)
{
	if (!was_named && survey->count - first == (int)COUNT_OF(addresses)) {
		puts("  Every address answers, as on a bus that is wired to nothing: passed over.");
		survey->count = first;
	} else if (survey->count == first) {
		puts("  No panel answers.");
	} else {
		for (int i = first; i < survey->count; i++)
			printf("  0x%02x answers: perhaps %s\n", survey->places[i].address,
			       survey->places[i].model);
		advise_on_speed(device);
	}
}

static void look_on_i2c(struct survey *survey, const char *device, const struct survey_scope *scope)
{
	struct attribute name = read_attribute(device, "name");
	int first = survey->count;

	name.text[strcspn(name.text, "\n")] = '\0';
	output_line("%s  %s", device, name.text[0] ? name.text : "I2C");
	if (!scope->device && belongs_to_the_machine(device, name.text)) {
		puts("  For memory or a monitor: not probed, unless --device names it.");
		return;
	}

	int fd = open(device, O_RDWR | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
	if (fd < 0) {
		printf("  Cannot open it: %s.%s\n", strerror(errno),
		       errno == EACCES ? " Run setup with sudo." : "");
		return;
	}
	probe_addresses(survey, fd, device, scope->address);
	close(fd);
	report_finds(survey, first, device, scope->device != NULL);
}

static void look_on_spi(struct survey *survey, const char *device,
			__attribute__((unused)) const struct survey_scope *scope)
{
	output_line("%s  SPI, where a panel cannot answer", device);
	add_place(survey, "spi", device, 0, NULL);
}

struct bus_class {
	const char *bus, *prefix, *how_to_enable;
	void (*look)(struct survey *survey, const char *device, const struct survey_scope *scope);
};

static void look_on_all(struct survey *survey, const struct bus_class *class,
			const struct survey_scope *scope)
{
	struct dirent **entries = NULL;
	int count = scandir("/dev", &entries, NULL, versionsort);
	bool found = false;

	for (int i = 0; i < count; i++) {
		char device[PATH_MAX];

		snprintf(device, sizeof(device), "/dev/%s", entries[i]->d_name);
		free(entries[i]);
		if (strncmp(device, class->prefix, strlen(class->prefix)) == 0) {
			class->look(survey, device, scope);
			found = true;
		}
	}
	free(entries);
	if (!found)
		puts(class->how_to_enable);
}

bool survey_probes(uint8_t address)
{
	return memchr(addresses, address, sizeof(addresses)) != NULL;
}

void survey_take(struct survey *survey, const struct survey_scope *scope)
{
	static const struct bus_class classes[] = {
		{ "i2c", "/dev/i2c-",
		  "There is no I2C bus. On a Raspberry Pi: sudo raspi-config nonint do_i2c 0\n"
		  "  Elsewhere, enable it in the device tree, then: sudo modprobe i2c-dev",
		  look_on_i2c },
		{ "spi", "/dev/spidev",
		  "There is no SPI device. On a Raspberry Pi: sudo raspi-config nonint do_spi 0\n"
		  "  Elsewhere, enable spidev in the device tree.",
		  look_on_spi },
	};

	survey->count = 0;
	for (size_t i = 0; i < COUNT_OF(classes); i++) {
		if (scope->bus && strcasecmp(scope->bus, classes[i].bus) != 0)
			continue;
		if (scope->device)
			classes[i].look(survey, scope->device, scope);
		else
			look_on_all(survey, &classes[i], scope);
	}
}
