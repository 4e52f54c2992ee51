#include "service/store.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "proto/textfile.h"
#include "service/log.h"
#include "service/stored.h"

#define SCREENS_DELAY 0.5
#define WEAR_PERIOD 3600.0

/* JSON can need six bytes for one of a screen's. */
enum { MAX_FILE_BYTES = 6 * LIMIT_SCREEN_BYTES, FILE_MODE = 0600 };

struct store {
	struct ev_loop *loop;
	const struct store_folders *folders;
	struct display *display;
	ev_timer screens_timer, wear_timer;
	struct log_limit complaints;

	/* How the files differ from the display. */
	uint64_t stale_slots;
	size_t next_slot;
	enum power held;
	struct tuning tuning;
	const struct wear *wear;
	double wear_total;
};

struct path {
	char text[PATH_MAX];
};

static int open_folder(const char *variable, char folder[PATH_MAX])
{
	const char *value = getenv(variable);

	snprintf(folder, PATH_MAX, "%.*s", value ? (int)strcspn(value, ":") : 0,
		 value ? value : "");
	if (!folder[0])
		return -1;
	int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (fd >= 0 && (flock(fd, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK))
		return fd;

	log_line(LOG_WARNING, "nothing is kept in $%s (%s): %s", variable, folder,
		 fd < 0 ? strerror(errno) : "another oledd uses it");
	if (fd >= 0)
		close(fd);
	folder[0] = '\0';
	return -1;
}

void store_folders_open(struct store_folders *folders)
{
	const char *state = getenv("STATE_DIRECTORY");

	folders->runtime_lock = open_folder("RUNTIME_DIRECTORY", folders->runtime);
	folders->state_lock = -1;
	if (state && strcmp(state, folders->runtime) == 0)
		memcpy(folders->state, folders->runtime, PATH_MAX);
	else
		folders->state_lock = open_folder("STATE_DIRECTORY", folders->state);
}

void store_folders_close(struct store_folders *folders)
{
	if (folders->runtime_lock >= 0)
		close(folders->runtime_lock);
	if (folders->state_lock >= 0)
		close(folders->state_lock);
}

/* Empty if the folder is. */
static struct path path_of(const struct store *store, const char *folder, const char *ending)
{
	struct path path = { "" };

	if (folder[0])
		snprintf(path.text, sizeof path.text, "%s/%s.%s", folder,
			 store->display->config->name, ending);
	return path;
}

static struct path screen_path(const struct store *store, size_t slot)
{
	char ending[32];
	snprintf(ending, sizeof ending, "screen-%zu.json", slot);
	return path_of(store, store->folders->runtime, ending);
}

static struct path power_path(const struct store *store)
{
	return path_of(store, store->folders->runtime, "power.json");
}

static struct path settings_path(const struct store *store)
{
	return path_of(store, store->folders->state, "settings.json");
}

/* With the size in the name, trying another model for a while loses nothing. */
static struct path wear_path(const struct store *store)
{
	const struct profile *profile = &store->display->config->profile;
	char ending[32];

	snprintf(ending, sizeof ending, "%dx%d.wear", profile->width, profile->height);
	return path_of(store, store->folders->state, ending);
}

static void load(struct store *store, struct path path, size_t slot, stored_parser *parse)
{
	struct stored_file file = { .slot = slot, .moment = moment_now() };
	struct problem why;
	struct path aside;
	char *text = NULL;

	if (!path.text[0] || access(path.text, F_OK) < 0)
		return;
	int result = textfile_read_raw(path.text, MAX_FILE_BYTES, &text, &file.size, &why);
	file.text = text;
	if (result == 0)
		result = parse(store->display, &file, &why);
	free(text);
	if (result == 0)
		return;

	snprintf(aside.text, sizeof aside.text, "%s.damaged", path.text);
	bool moved = rename(path.text, aside.text) == 0;
	log_line(LOG_WARNING, "%s is damaged (%s); %s%s", path.text, why.message,
		 moved ? "set aside as " : "it is passed over", moved ? aside.text : "");
}

/* Frees `bytes`; NULL means that there was no memory for them. */
static int write_file(struct path path, void *bytes, size_t size, struct problem *why)
{
	int result = bytes ? textfile_replace(path.text, bytes, size, FILE_MODE, why)
			   : problem_no_memory(why);
	free(bytes);
	return result < 0 ? problem_prefix(why, -EREMOTEIO, "cannot write %s", path.text) : 0;
}

static void complain(struct store *store, const struct problem *why)
{
	if (log_limit_allows(&store->complaints, moment_monotonic()))
		log_line(LOG_WARNING, "%s", why->message);
}

static void write_text(struct store *store, struct path path, char *text)
{
	struct problem why;

	if (write_file(path, text, text ? strlen(text) : 0, &why) < 0)
		complain(store, &why);
}

/* An edit of the config may have ended some, and undoing that edit must not bring them back. */
static void load_settings(struct store *store)
{
	const struct display *display = store->display;
	struct path path = settings_path(store);
	struct problem why;
	size_t size = 0;
	char *old = NULL;

	load(store, path, 0, stored_parse_settings);
	if (!path.text[0] || textfile_read_raw(path.text, MAX_FILE_BYTES, &old, &size, &why) < 0)
		return;
	char *text = stored_format_settings(&display->tuning, &display->config->settings);
	if (text && (strlen(text) != size || memcmp(text, old, size) != 0))
		write_text(store, path, text);
	else
		free(text);
	free(old);
}

static void save_screen(struct store *store, size_t slot)
{
	const struct screen *screen = screens_in_slot(store->display->screens, slot);

	if (screen && !screen->connection)
		write_text(store, screen_path(store, slot),
			   stored_format_screen(screen, moment_now()));
	else
		unlink(screen_path(store, slot).text);
}

static void save_power(struct store *store)
{
	if (store->held == store->display->held)
		return;
	store->held = store->display->held;
	if (store->held == POWER_ON)
		unlink(power_path(store).text);
	else
		write_text(store, power_path(store), stored_format_power(store->held));
}

static double total_wear(const struct display *display, nsec_t now)
{
	double total = 0;

	for (int y = 0; y < display->config->profile.height; y++)
		for (int x = 0; x < display->config->profile.width; x++)
			total += wear_hours(display->wear, x, y, now);
	return total;
}

static void save_wear(struct store *store)
{
	nsec_t now = moment_monotonic();
	struct problem why;
	size_t size = 0;

	if (!store->folders->state[0])
		return;
	double total = total_wear(store->display, now);
	if (total <= store->wear_total)
		return;
	uint8_t *bytes = wear_encode(store->display->wear, now, &size);
	if (write_file(wear_path(store), bytes, size, &why) < 0)
		complain(store, &why);
	else
		store->wear_total = total;
}

static void load_wear(struct store *store)
{
	store->wear = store->display->wear;
	load(store, wear_path(store), 0, stored_parse_wear);
	store->wear_total =
		store->folders->state[0] ? total_wear(store->display, moment_monotonic()) : 0;
}

static void on_wear_timer(struct ev_loop *loop, ev_timer *timer, int events)
{
	(void)loop, (void)events;
	save_wear(timer->data);
}

/* One screen for each turn of the loop, so that many of them hold up no client. */
static void on_screens_timer(struct ev_loop *loop, ev_timer *timer, int events)
{
	struct store *store = timer->data;

	(void)events;
	save_power(store);
	for (; store->next_slot < LIMIT_SCREENS; store->next_slot++) {
		uint64_t bit = UINT64_C(1) << store->next_slot;
		if (!(store->stale_slots & bit))
			continue;
		store->stale_slots &= ~bit;
		save_screen(store, store->next_slot++);
		ev_timer_set(timer, 0, 0);
		ev_timer_start(loop, timer);
		return;
	}
	store_note_change(store);
}

void store_note_change(struct store *store)
{
	store->stale_slots |= screens_take_changes(store->display->screens);
	if (!store->folders->runtime[0] || ev_is_active(&store->screens_timer) ||
	    ev_is_pending(&store->screens_timer) ||
	    (!store->stale_slots && store->held == store->display->held))
		return;
	store->next_slot = 0;
	ev_timer_set(&store->screens_timer, SCREENS_DELAY, 0);
	ev_timer_start(store->loop, &store->screens_timer);
}

struct store *store_create(struct ev_loop *loop, const struct store_folders *folders,
			   struct display *display)
{
	struct store *store = malloc(sizeof *store);
	if (!store)
		return NULL;
	*store = (struct store){ .loop = loop, .folders = folders, .display = display };

	load_settings(store);
	load(store, power_path(store), 0, stored_parse_power);
	load_wear(store);
	for (size_t slot = 0; slot < LIMIT_SCREENS; slot++)
		load(store, screen_path(store, slot), slot, stored_parse_screen);
	screens_take_changes(display->screens);
	store->held = display->held;
	store->tuning = display->tuning;

	ev_timer_init(&store->screens_timer, on_screens_timer, 0, 0);
	ev_timer_init(&store->wear_timer, on_wear_timer, WEAR_PERIOD, WEAR_PERIOD);
	store->screens_timer.data = store->wear_timer.data = store;
	if (folders->state[0])
		ev_timer_start(loop, &store->wear_timer);
	return store;
}

void store_destroy(struct store *store)
{
	if (!store)
		return;
	ev_timer_stop(store->loop, &store->screens_timer);
	ev_timer_stop(store->loop, &store->wear_timer);
	/* All of them: ranks and sampled histories change without notice. */
	if (store->folders->runtime[0]) {
		save_power(store);
		for (size_t slot = 0; slot < LIMIT_SCREENS; slot++)
			save_screen(store, slot);
	}
	save_wear(store);
	free(store);
}

int store_save_settings(void *data, const struct tuning *tuning, struct problem *why)
{
	struct store *store = data;

	if (!store->folders->state[0])
		return problem_in_field(
			why, ENOTSUP, "save",
			"this oledd keeps nothing; start it with $STATE_DIRECTORY set, or leave out save");
	if (memcmp(tuning->saved, store->tuning.saved, sizeof tuning->saved) == 0)
		return 0;
	char *text = stored_format_settings(tuning, &store->display->config->settings);
	int result = write_file(settings_path(store), text, text ? strlen(text) : 0, why);
	if (result == 0)
		store->tuning = *tuning;
	return result;
}

void store_before_reconfigure(struct store *store)
{
	save_wear(store);
}

void store_after_reconfigure(struct store *store)
{
	struct problem why;

	if (store->wear != store->display->wear)
		load_wear(store);
	if (store->folders->state[0] &&
	    store_save_settings(store, &store->display->tuning, &why) < 0)
		complain(store, &why);
}
