// SPDX-License-Identifier: GPL-2.0
/*
 * Walks the tree, and shares its files between two threads, since hashing a file takes as long as
 * copying it. The manifest still lists them in the order of the tree.
 *
 * Every folder below the destination is a new one, and is reached through its parent's descriptor,
 * so no path is too long and no link is followed.
 */

#include <pthread.h>
#include <sched.h>

#include "internal.h"

/* How far one thread may get ahead of a large file. Each step may keep a folder open. */
#define MAX_STEPS	256

enum step_kind {
	ENTER_FOLDER,
	COPY_FILE,
	LEAVE_FOLDER,
};

/**
 * struct step - A step of the walk that has been begun, and is not in the manifest yet
 * @kind: what it does
 * @is_done: until then, a thread is copying its file, and @copied and @entry belong to that thread
 * @folder: the one that it enters or leaves, or that its file goes into
 * @copied: the folder that it enters, or its file
 * @entry: the text for the manifest; NULL if the file could not be written
 */
struct step {
	enum step_kind kind;
	bool is_done;
	struct host_folder *folder;
	struct copied copied;
	char *entry;
};

/**
 * struct job - An extraction that is under way
 * @lock: guards the members that change, and the calls to @extraction's report and progress
 * @has_room: signals that a step has been recorded
 * @extraction: the request
 * @manifest: the manifest
 * @folder: the one that the walk is in
 * @next: the next node of @folder, or NULL after its last
 * @begun: counts the steps that have been begun
 * @recorded: counts those that are finished with
 * @steps: step n is at n % MAX_STEPS
 * @err: the first failure. No file is begun after it.
 * @failed_path: what @err is about, or NULL
 */
struct job {
	pthread_mutex_t lock;
	pthread_cond_t has_room;
	struct extraction *extraction;
	struct manifest *manifest;
	struct host_folder *folder;
	const struct tree_node *next;
	size_t begun;
	size_t recorded;
	struct step steps[MAX_STEPS];
	int err;
	char *failed_path;
};

/* Notes a failure, unless @err is 0. @node is what could not be written into @folder, or NULL. */
static void note_failure(struct job *job, int err, const struct host_folder *folder,
			 const struct tree_node *node)
{
	if (!err || job->err)
		return;
	job->err = err;
	job->failed_path = node ? path_in(folder, node->name, "") : NULL;
}

int count_copied_bytes(struct job *job, size_t bytes)
{
	struct extraction *extraction = job->extraction;

	pthread_mutex_lock(&job->lock);
	extraction->bytes_done += bytes;
	extraction->progress(extraction);
	pthread_mutex_unlock(&job->lock);
	return *extraction->must_stop ? -EINTR : 0;
}

static int make_folder(struct host_folder **made, struct host_folder *parent,
		       const struct tree_node *node)
{
	struct host_folder *folder;
	char *path;
	int fd;

	if (mkdirat(parent->fd, node->name, 0777))
		return -errno;
	fd = openat(parent->fd, node->name, OPEN_FOLDER | O_NOFOLLOW);
	if (fd < 0)
		return -errno;
	path = path_in(parent, node->name, "");
	folder = path ? malloc(sizeof(*folder)) : NULL;
	if (!folder) {
		free(path);
		close(fd);
		return -ENOMEM;
	}
	*folder = (struct host_folder){ .parent = parent, .node = node, .fd = fd, .path = path };
	*made = folder;
	return 0;
}

static void close_folder(struct host_folder *folder)
{
	if (!folder)
		return;
	set_host_date(folder->fd, folder->node->modified);
	close(folder->fd);
	if (folder->must_go || (!folder->node->file && folder->parent->must_go))
		unlinkat(folder->parent->fd, folder->node->name, AT_REMOVEDIR);
	free(folder->path);
	free(folder);
}

static struct step *add_step(struct job *job, enum step_kind kind, const struct tree_node *node)
{
	struct step *step = &job->steps[job->begun++ % MAX_STEPS];

	*step = (struct step){
		.kind = kind,
		.is_done = kind != COPY_FILE,
		.folder = job->folder,
		.copied = { .node = node, .path = job->folder->path },
	};
	return step;
}

static void enter_folder(struct job *job, const struct tree_node *node)
{
	int err = make_folder(&job->folder, job->folder, node);
	struct step *step;

	note_failure(job, err, job->folder, node);
	if (err)
		return;
	job->next = node->children;
	step = add_step(job, ENTER_FOLDER, node);
	step->entry = job->extraction->describe(&step->copied);
}

/* Moves on by one node. Returns a step if that is a file to be copied. */
static struct step *walk_on(struct job *job)
{
	const struct tree_node *node = job->err ? NULL : job->next;

	if (!node) {
		add_step(job, LEAVE_FOLDER, NULL);
		job->next = job->folder->node->next;
		job->folder = job->folder->parent;
		return NULL;
	}
	job->next = node->next;
	if (!node->file)
		note_failure(job, make_folder(&job->folder->raw, job->folder, node), job->folder, node);
	else if (node->kind == NODE_FOLDER)
		enter_folder(job, node);
	else if (node->fork == A2_DATA_FORK)
		return add_step(job, COPY_FILE, node);
	return NULL;
}

static bool has_walked_all(struct job *job)
{
	if (job->next && *job->extraction->must_stop)
		note_failure(job, -EINTR, NULL, NULL);
	return !job->folder->parent && (!job->next || job->err);
}

static int add_entry(struct job *job, const struct step *step)
{
	int err = add_to_manifest(job->manifest, step->entry);

	if (!err)
		job->extraction->report(job->extraction, &step->copied);
	note_failure(job, err, NULL, NULL);
	return err;
}

/* What the manifest cannot list is removed, so that the two agree. */
static void record_step(struct job *job, struct step *step)
{
	switch (step->kind) {
	case ENTER_FOLDER:
		step->folder->must_go = add_entry(job, step);
		break;
	case COPY_FILE:
		if (!step->entry || add_entry(job, step))
			remove_copied(&step->copied, step->folder);
		free_copied(&step->copied);
		break;
	case LEAVE_FOLDER:
		close_folder(step->folder->raw);
		close_folder(step->folder);
		break;
	}
	free(step->entry);
}

static void record_done_steps(struct job *job)
{
	while (job->recorded < job->begun && job->steps[job->recorded % MAX_STEPS].is_done) {
		record_step(job, &job->steps[job->recorded++ % MAX_STEPS]);
		pthread_cond_signal(&job->has_room);
	}
}

/* Releases the lock meanwhile. */
static void copy_step(struct copier *copier, struct step *step)
{
	struct job *job = copier->job;
	int err;

	pthread_mutex_unlock(&job->lock);
	err = copy_file(copier, &step->copied, step->folder);
	if (!err)
		step->entry = job->extraction->describe(&step->copied);
	pthread_mutex_lock(&job->lock);

	step->is_done = true;
	note_failure(job, err, step->folder, step->copied.node);
	if (job->extraction->source->is_down)
		note_failure(job, -ENXIO, NULL, NULL);
}

static void *work(void *context)
{
	struct copier *copier = context;
	struct job *job = copier->job;

	pthread_mutex_lock(&job->lock);
	while (!has_walked_all(job)) {
		struct step *step;

		if (job->begun - job->recorded == MAX_STEPS) {
			pthread_cond_wait(&job->has_room, &job->lock);
			continue;
		}
		step = walk_on(job);
		if (step)
			copy_step(copier, step);
		record_done_steps(job);
	}
	pthread_mutex_unlock(&job->lock);
	return NULL;
}

/*
 * The kernel often queues a new thread behind its parent, and takes milliseconds to move it, which
 * is much of a whole extraction. So the thread starts on another processor, and is then set free.
 */
static bool start_thread(pthread_t *thread, struct copier *copier)
{
	cpu_set_t allowed, others;
	pthread_attr_t attributes;
	bool is_started;

	if (sched_getaffinity(0, sizeof(allowed), &allowed) || CPU_COUNT(&allowed) < 2 ||
	    pthread_attr_init(&attributes))
		return false;
	others = allowed;
	CPU_CLR(sched_getcpu(), &others);
	pthread_attr_setaffinity_np(&attributes, sizeof(others), &others);
	is_started = !pthread_create(thread, &attributes, work, copier);
	pthread_attr_destroy(&attributes);
	if (is_started)
		pthread_setaffinity_np(*thread, sizeof(allowed), &allowed);
	return is_started;
}

int copy_tree(struct extraction *extraction, struct host_folder *top, struct manifest *manifest,
	      char **failed_path)
{
	struct job job = {
		.lock = PTHREAD_MUTEX_INITIALIZER,
		.has_room = PTHREAD_COND_INITIALIZER,
		.extraction = extraction,
		.manifest = manifest,
		.folder = top,
		.next = top->node->children,
	};
	struct copier *copiers = calloc(2, sizeof(*copiers));
	pthread_t thread;
	bool has_thread;

	if (!copiers)
		return -ENOMEM;
	for (int i = 0; i < 2; i++) {
		copiers[i].job = &job;
		copiers[i].style = extraction->style;
	}
	/* A drive would have to seek between two files. */
	has_thread = !S_ISBLK(extraction->source->disk.status.st_mode) && start_thread(&thread, &copiers[1]);
	work(&copiers[0]);
	if (has_thread)
		pthread_join(thread, NULL);
	free(copiers);
	*failed_path = job.failed_path;
	return job.err;
}
