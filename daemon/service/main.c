#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "service/log.h"
#include "service/service.h"
#include "service/tasks.h"

enum { EXIT_USAGE = 2, OWN_MAPPING_BYTES = 128 * 1024, SPARE_BYTES = 512 * 1024 };

/* Left to itself, glibc keeps the memory of large requests, and an arena for each thread. */
static void keep_heap_small(void)
{
#ifdef M_MMAP_THRESHOLD
	mallopt(M_MMAP_THRESHOLD, OWN_MAPPING_BYTES);
	mallopt(M_TRIM_THRESHOLD, SPARE_BYTES);
	mallopt(M_ARENA_MAX, 1);
#endif
}

int main(int count, char *arguments[])
{
	struct options options;
	struct problem why;

	if (options_parse(&options, count, arguments, &why) < 0) {
		log_line(LOG_ERR, "%s; see \"oledd --help\"", why.message);
		return EXIT_USAGE;
	}
	switch (options.task) {
	case TASK_HELP:
		fputs(options_help, stdout);
		return EXIT_SUCCESS;
	case TASK_VERSION:
		puts("oledd " OLEDD_VERSION);
		return EXIT_SUCCESS;
	case TASK_CHECK_CONFIG:
		return tasks_check_config(&options);
	case TASK_LIST_MODELS:
		return tasks_list_models(&options);
	case TASK_SHOW_MODEL:
		return tasks_show_model(&options);
	case TASK_POWER_DOWN:
		return tasks_power_down(&options);
	default:
		keep_heap_small();
		signal(SIGPIPE, SIG_IGN);
		return service_run(&options);
	}
}
