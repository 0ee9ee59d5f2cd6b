/* SPDX-License-Identifier: GPL-2.0 */
/* The T358 connects the port to a 53C400, which is a 5380 with buffers for its DMA transfers. */
#ifndef A2SCSI_PARPORT_T358_H
#define A2SCSI_PARPORT_T358_H

#include "trantor.h"

#define T358_SCRATCH	0x00
#define T358_CHIP	0x08
#define T358_BUFFER	0x10
#define T358_CONTROL	0x18
#define T358_COUNTER	0x19

#define T358_BUFFER_SIZE	128

/* t358.c */
void t358_write(struct trantor *trantor, u8 address, u8 value);
u8 t358_read(struct trantor *trantor, u8 address);
void t358_write_buffer(struct trantor *trantor, const u8 *data);
void t358_read_buffer(struct trantor *trantor, u8 *data);

/* t358_dma.c */
void t358_reset_buffers(struct trantor *trantor);
bool t358_can_burst(struct ncr5380 *chip, const struct initiator_burst *burst);
enum a2scsi_outcome t358_burst(struct ncr5380 *chip, struct initiator_burst *burst);

#endif /* A2SCSI_PARPORT_T358_H */
