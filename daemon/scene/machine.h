/* Reads this machine's figures, afresh each time. `root` goes before every path. */
#pragma once

#include <net/if.h>
#include <netinet/in.h>

#include "proto/basics.h"

/* NAN where the machine has none. */
double machine_load(const char *root);
double machine_uptime(const char *root);      /* seconds */
double machine_temperature(const char *root); /* the processor's, in degrees Celsius */
double machine_memory(const char *root);      /* percent in use */
double machine_disk(const char *root);        /* percent of the root file system, as df has it */

/* Ticks since the start. */
bool machine_cpu(const char *root, uint64_t *busy, uint64_t *total);

enum { MACHINE_MOST_INTERFACES = 32 };

struct interface {
	char name[IF_NAMESIZE];
	char address[INET6_ADDRSTRLEN]; /* IPv4 if it has one */
	uint64_t bytes[2];              /* received and sent */
};

/* The one with the default route comes first. */
struct interfaces {
	int count;
	struct interface each[MACHINE_MOST_INTERFACES];
};

/* Those that are up and have an address. */
void machine_addresses(const char *root, struct interfaces *out);
void machine_traffic(const char *root, struct interfaces *out);

/* "" is the first that is not the loopback. */
const struct interface *machine_interface(const struct interfaces *interfaces, const char *name);
