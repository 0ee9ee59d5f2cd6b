/* SPDX-License-Identifier: GPL-2.0 */
/* A Trantor adapter on a parallel port. */
#ifndef A2SCSI_PARPORT_TRANTOR_H
#define A2SCSI_PARPORT_TRANTOR_H

#include "adapters/ncr5380/ncr5380.h"

#include "pins.h"

/* From the slowest up. */
enum trantor_mode {
	TRANTOR_NIBBLE,
	TRANTOR_PS2,
	TRANTOR_EPP,
	TRANTOR_FASTEST,	/* only as a wish */
};

struct trantor {
	struct ncr5380 chip;
	struct pins *pins;
	const struct trantor_model *model;
	enum trantor_mode mode;
	/* What a printer behind the adapter was seeing before we connected. */
	u8 saved_data;
	u8 saved_control;

	/* T348: the byte values that have arrived intact in PS/2 mode. */
	bool proved[256];
	unsigned int proved_count;
	/* T358: the link has failed since we connected. */
	bool failed;
};

/* The tests need the chip claimed, and use the link's present mode. */
struct trantor_model {
	const char *name;
	const struct ncr5380_ops *ops;
	enum trantor_mode fastest;
	bool (*has_signature)(struct trantor *trantor);
	bool (*mode_is_sound)(struct trantor *trantor);
	/* Called with the SCSI bus held. NULL if they cannot be otherwise. */
	bool (*bursts_are_sound)(struct trantor *trantor);
};

extern const struct trantor_model t348_model;	/* or Adaptec APA-348 MiniSCSI Plus */
extern const struct trantor_model t358_model;	/* or Adaptec APA-358 MiniSCSI EPP */

/* Without waking it first. Returns an errno if the port cannot be claimed. */
int t348_put_to_sleep(struct trantor *trantor);

const char *trantor_mode_name(enum trantor_mode mode);
void trantor_set_mode(struct trantor *trantor, enum trantor_mode mode);

/*
 * Look for an adapter on @pins, test the link and choose a mode. A failure
 * returns an errno and its cause in @reason, of A2SCSI_REASON_SIZE bytes.
 */
int trantor_detect(struct trantor *trantor, struct pins *pins, enum trantor_mode wish, char *reason);

/* What the models have in common. */
#define DATA_HIGH_NIBBLE	0x80
#define STATUS_NIBBLE_SHIFT	3

static inline struct trantor *to_trantor(struct ncr5380 *chip)
{
	return container_of(chip, struct trantor, chip);
}

static inline u8 nibble_of(u8 status)
{
	return status >> STATUS_NIBBLE_SHIFT & 0xf;
}

static inline u8 read_nibble(struct pins *pins)
{
	return nibble_of(pins_read_status(pins));
}

/* The high nibble must be selected already. */
static inline u8 read_nibbles(struct pins *pins)
{
	u8 high = read_nibble(pins);

	pins_write_data(pins, 0);
	return high << 4 | read_nibble(pins);
}

static inline void trantor_save_port(struct trantor *trantor)
{
	trantor->saved_data = pins_read_data(trantor->pins);
	pins_write_data(trantor->pins, 0);
	trantor->saved_control = pins_read_control(trantor->pins);
}

static inline void trantor_restore_port(struct trantor *trantor)
{
	pins_write_data(trantor->pins, trantor->saved_data);
	pins_write_control(trantor->pins, trantor->saved_control);
}

static inline void trantor_pause(struct ncr5380 *chip, unsigned int us)
{
	pins_flush(to_trantor(chip)->pins);
	a2scsi_pause_us(us);
}

#endif /* A2SCSI_PARPORT_TRANTOR_H */
