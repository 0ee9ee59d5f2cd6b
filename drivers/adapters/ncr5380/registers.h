/* SPDX-License-Identifier: GPL-2.0 */
/* The registers of the NCR 5380 and its relatives. */
#ifndef A2SCSI_NCR5380_REGISTERS_H
#define A2SCSI_NCR5380_REGISTERS_H

enum ncr5380_register {
	NCR5380_DATA		= 0,
	NCR5380_ICR		= 1,	/* initiator command */
	NCR5380_MODE		= 2,
	NCR5380_TCR		= 3,	/* target command; takes an enum bus_phase */
	NCR5380_BUS		= 4,	/* read; its bits are the LINE_ ones */
	NCR5380_SELECT_ENABLE	= 4,	/* write */
	NCR5380_STATUS		= 5,	/* read */
	NCR5380_START_SEND	= 5,	/* write */
	NCR5380_INPUT		= 6,	/* read */
	NCR5380_CLEAR_ERRORS	= 7,	/* read */
	NCR5380_START_RECEIVE	= 7,	/* write */
	NCR5380_REGISTERS
};

#define NCR5380_ICR_RST		0x80
#define NCR5380_ICR_ARBITRATING	0x40
#define NCR5380_ICR_LOST	0x20
#define NCR5380_ICR_ACK		0x10
#define NCR5380_ICR_BSY		0x08
#define NCR5380_ICR_SEL		0x04
#define NCR5380_ICR_ATN		0x02
#define NCR5380_ICR_DRIVE	0x01

#define NCR5380_MODE_TARGET	0x40
#define NCR5380_MODE_PARITY	0x20
#define NCR5380_MODE_EOP_IRQ	0x08
#define NCR5380_MODE_WATCH_BSY	0x04
#define NCR5380_MODE_DMA	0x02
#define NCR5380_MODE_ARBITRATE	0x01

#define NCR5380_TCR_LAST_SENT	0x80

#define NCR5380_STATUS_END	0x80
#define NCR5380_STATUS_DRQ	0x40
#define NCR5380_STATUS_PARITY	0x20
#define NCR5380_STATUS_IRQ	0x10
#define NCR5380_STATUS_ATN	0x02
#define NCR5380_STATUS_ACK	0x01

/* The value that ppSCSI writes. The chip ignores it, but an adapter might not. */
#define NCR5380_START_RECEIVE_VALUE 0x03

#endif /* A2SCSI_NCR5380_REGISTERS_H */
