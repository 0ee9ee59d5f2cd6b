// SPDX-License-Identifier: GPL-2.0
/* Computes SHA-256 in a second thread, since that takes as long as reading and writing together. */

#include <pthread.h>

#include "internal.h"

#define BUFFERS		16

struct piece {
	const u8 *bytes;
	size_t length;
};

/**
 * struct hasher - A ring of buffers, and the thread that hashes them
 * @thread: valid if @has_thread. Without one, the caller does the hashing.
 * @has_thread: see @thread
 * @lock: guards @queued, @hashed, @awaited and @must_end
 * @has_work: signals a change of @queued or @must_end
 * @has_caught_up: signals that @hashed has reached @awaited
 * @queued: counts the pieces that the thread was given. Only the caller changes it.
 * @hashed: counts those that it has finished with
 * @awaited: the count that the caller is waiting for
 * @must_end: no more pieces will come
 * @state: belongs to the thread while it has pieces, and otherwise to the caller
 * @pieces: piece n is at n % BUFFERS
 * @buffers: likewise
 */
struct hasher {
	pthread_t thread;
	bool has_thread;
	pthread_mutex_t lock;
	pthread_cond_t has_work;
	pthread_cond_t has_caught_up;
	u64 queued;
	u64 hashed;
	u64 awaited;
	bool must_end;
	struct sha256_ctx state;
	struct piece pieces[BUFFERS];
	u8 buffers[BUFFERS][MAX_APPLEDOUBLE_HEADER + PIECE_SIZE];
};

static void *hash_pieces(void *context)
{
	struct hasher *hasher = context;

	pthread_mutex_lock(&hasher->lock);
	while (!hasher->must_end) {
		const struct piece *piece = &hasher->pieces[hasher->hashed % BUFFERS];

		if (hasher->hashed == hasher->queued) {
			pthread_cond_wait(&hasher->has_work, &hasher->lock);
			continue;
		}
		pthread_mutex_unlock(&hasher->lock);
		sha256_update(&hasher->state, piece->length, piece->bytes);
		pthread_mutex_lock(&hasher->lock);
		if (++hasher->hashed == hasher->awaited)
			pthread_cond_signal(&hasher->has_caught_up);
	}
	pthread_mutex_unlock(&hasher->lock);
	return NULL;
}

struct hasher *start_hasher(void)
{
	struct hasher *hasher = calloc(1, sizeof(*hasher));

	if (!hasher)
		return NULL;
	sha256_init(&hasher->state);
	pthread_mutex_init(&hasher->lock, NULL);
	pthread_cond_init(&hasher->has_work, NULL);
	pthread_cond_init(&hasher->has_caught_up, NULL);
	hasher->has_thread = !pthread_create(&hasher->thread, NULL, hash_pieces, hasher);
	return hasher;
}

void stop_hasher(struct hasher *hasher)
{
	pthread_mutex_lock(&hasher->lock);
	hasher->must_end = true;
	pthread_cond_signal(&hasher->has_work);
	pthread_mutex_unlock(&hasher->lock);
	if (hasher->has_thread)
		pthread_join(hasher->thread, NULL);
	free(hasher);
}

/* If the thread has more than @limit pieces to go, waits until it has only @level. */
static void wait_for_thread(struct hasher *hasher, unsigned int limit, unsigned int level)
{
	pthread_mutex_lock(&hasher->lock);
	if (hasher->queued - hasher->hashed > limit) {
		hasher->awaited = hasher->queued - level;
		while (hasher->hashed < hasher->awaited)
			pthread_cond_wait(&hasher->has_caught_up, &hasher->lock);
	}
	pthread_mutex_unlock(&hasher->lock);
}

u8 *next_buffer(struct hasher *hasher)
{
	/* Waking up for every free buffer would slow the thread down. */
	wait_for_thread(hasher, BUFFERS - 1, BUFFERS / 2);
	return hasher->buffers[hasher->queued % BUFFERS];
}

void hash_piece(struct hasher *hasher, const u8 *bytes, size_t length, bool is_last)
{
	bool is_queued;

	pthread_mutex_lock(&hasher->lock);
	/* To wake the thread and wait for it would take longer than to hash one piece here. */
	is_queued = hasher->has_thread && !(is_last && hasher->hashed == hasher->queued);
	if (is_queued) {
		hasher->pieces[hasher->queued++ % BUFFERS] = (struct piece){ bytes, length };
		pthread_cond_signal(&hasher->has_work);
	}
	pthread_mutex_unlock(&hasher->lock);
	if (!is_queued)
		sha256_update(&hasher->state, length, bytes);
}

void finish_hash(struct hasher *hasher, u8 *digest)
{
	wait_for_thread(hasher, 0, 0);
	sha256_digest(&hasher->state, SHA256_DIGEST_SIZE, digest);
}
