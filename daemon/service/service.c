#include "service/service.h"

#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sysexits.h>
#include <systemd/sd-daemon.h>

#include "scene/live.h"
#include "service/clients.h"
#include "service/listener.h"
#include "service/logind.h"

struct service {
	const struct options *options;
	struct output_host host;
	struct outputs outputs;
	struct listener listener;
	struct clients *clients;
	struct logind *logind;
	ev_signal terminate, interrupt, hangup;
	ev_timer watchdog;
	int status;
};

static void tell_status(const struct service *service)
{
	char line[2048] = "";
	size_t used = 0;

	for (size_t i = 0; i < service->outputs.count && used < sizeof line; i++) {
		const struct output *output = service->outputs.all[i];
		const struct panel_report *report = &output->report.panel;
		bool is_fault = report->power == POWER_FAULT;

		used += snprintf(line + used, sizeof line - used, "%s%s (%s): %s%s%s",
				 i ? "; " : "", output->display->config->name,
				 output->display->config->profile.model,
				 panel_power_name(report->power), is_fault ? ": " : "",
				 is_fault ? report->fault.message : "");
	}
	sd_notifyf(false, "STATUS=%s", used ? line : OUTPUTS_NO_PANEL);
}

static void allow_sleep_if_dark(struct service *service)
{
	for (size_t i = 0; i < service->outputs.count; i++) {
		enum power power = service->outputs.all[i]->report.panel.power;
		if (power != POWER_OFF && power != POWER_FAULT)
			return;
	}
	if (service->outputs.suspended)
		logind_allow_sleep(service->logind);
}

static void on_power_changed(void *data)
{
	tell_status(data);
	allow_sleep_if_dark(data);
}

static void on_sleep(void *data, bool sleeps)
{
	struct service *service = data;

	outputs_set_suspended(&service->outputs, sleeps);
	allow_sleep_if_dark(service);
}

static int load(struct service *service, struct setup *setup, struct problem *why)
{
	struct config *config;
	int result = options_read_config(service->options, &config, why);

	return result < 0 ? result : setup_load(setup, config, &service->host.commons, why);
}

static int apply(struct service *service, struct setup *setup, struct problem *why)
{
	int result = outputs_apply(&service->outputs, &service->host, setup, why);
	if (result < 0)
		return result;

	for (size_t i = 0; i < service->outputs.count && !service->logind; i++)
		if (!service->outputs.config->panels[i]->wiring.is_virtual)
			service->logind = logind_create(service->host.loop, on_sleep, service);
	if (service->outputs.count == 0)
		log_line(LOG_NOTICE, OUTPUTS_NO_PANEL ", or edit %s",
			 service->options->config_path);
	tell_status(service);
	return 0;
}

static void on_hangup(struct ev_loop *loop, ev_signal *watcher, int events)
{
	struct service *service = watcher->data;
	struct problem why;
	struct setup setup;

	(void)events;
	sd_notifyf(false, "RELOADING=1\nMONOTONIC_USEC=%" PRId64, moment_monotonic() / USEC);
	if (load(service, &setup, &why) < 0) {
		log_line(LOG_ERR, "%s", why.message);
		log_line(LOG_WARNING, "the old config stays in force");
	} else if (apply(service, &setup, &why) < 0) {
		log_line(LOG_ERR, "%s", why.message);
		service->status = EXIT_FAILURE;
		ev_break(loop, EVBREAK_ALL);
	} else {
		log_line(LOG_INFO, "the config is reloaded");
	}
	sd_notify(false, "READY=1");
}

static void on_terminate(struct ev_loop *loop, ev_signal *watcher, int events)
{
	(void)watcher, (void)events;
	ev_break(loop, EVBREAK_ALL);
}

static void on_watchdog(struct ev_loop *loop, ev_timer *timer, int events)
{
	(void)loop, (void)timer, (void)events;
	sd_notify(false, "WATCHDOG=1");
}

static void start_watchers(struct service *service)
{
	struct ev_loop *loop = service->host.loop;
	uint64_t watchdog_us = 0;

	ev_signal_init(&service->terminate, on_terminate, SIGTERM);
	ev_signal_init(&service->interrupt, on_terminate, SIGINT);
	ev_signal_init(&service->hangup, on_hangup, SIGHUP);
	service->hangup.data = service;
	ev_signal_start(loop, &service->terminate);
	ev_signal_start(loop, &service->interrupt);
	ev_signal_start(loop, &service->hangup);

	if (sd_watchdog_enabled(false, &watchdog_us) > 0) {
		ev_timer_init(&service->watchdog, on_watchdog, 0, (double)watchdog_us / 2e6);
		ev_timer_start(loop, &service->watchdog);
	}
}

/* Other trouble may pass, and is a fault that the status shows. */
static int check_panels_are_free(const struct service *service, struct problem *why)
{
	for (size_t i = 0; i < service->outputs.count; i++) {
		const struct output *output = service->outputs.all[i];

		if (bus_open_device(output->driver->bus, why) == -EALREADY)
			return problem_prefix(why, -EALREADY, "%s", output->display->config->name);
	}
	return 0;
}

static int start(struct service *service, struct setup *setup, struct problem *why)
{
	int result = listener_open(&service->listener, service->options->socket_path, why);
	if (result < 0)
		return result;
	store_folders_open(&service->host.folders);
	result = apply(service, setup, why);
	if (result < 0 || (result = check_panels_are_free(service, why)) < 0)
		return result;

	service->clients =
		clients_create(service->host.loop, service->listener.fd, &service->outputs);
	return service->clients ? 0 : problem_no_memory(why);
}

static void serve(struct service *service)
{
	struct problem why;
	struct setup setup;

	start_watchers(service);
	if (load(service, &setup, &why) < 0) {
		service->status = EX_CONFIG;
	} else if (start(service, &setup, &why) < 0) {
		setup_release(&setup);
		service->status = EXIT_FAILURE;
	} else {
		log_line(LOG_INFO, "listening on %s", service->listener.path);
		sd_notify(false, "READY=1");
		ev_run(service->host.loop, 0);
		sd_notify(false, "STOPPING=1");
		return;
	}
	log_line(LOG_ERR, "%s", why.message);
	sd_notifyf(false, "STATUS=%s", why.message);
}

int service_run(const struct options *options)
{
	/* The loop outlives this call, so that a late signal still finds its handler. */
	static struct service service;
	struct output_host *host = &service.host;

	service.options = options;
	service.listener.fd = service.listener.lock = -1;
	host->folders.runtime_lock = host->folders.state_lock = -1;
	host->power_changed = on_power_changed;
	host->data = &service;
	host->loop = ev_default_loop(EVFLAG_NOENV);
	host->commons.fonts = fonts_create();
	host->commons.live = live_create("");
	host->lines = line_pool_create();

	if (host->loop && host->commons.fonts && host->commons.live && host->lines) {
		serve(&service);
	} else {
		log_line(LOG_ERR, "cannot start: out of memory or descriptors");
		service.status = EXIT_FAILURE;
	}
	clients_destroy(service.clients);
	outputs_close(&service.outputs);
	logind_destroy(service.logind);
	store_folders_close(&host->folders);
	listener_close(&service.listener);
	line_pool_destroy(host->lines);
	live_destroy(host->commons.live);
	fonts_destroy(host->commons.fonts);
	return service.status;
}
