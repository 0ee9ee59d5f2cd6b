// SPDX-License-Identifier: GPL-2.0
#include "port/protocol.h"
#include "tunnel.h"

bool tunnel_is_marked(uint8_t control)
{
	return (control & ~TUNNEL_OPERATION_BITS) == TUNNEL_MARK;
}

static uint8_t identify(const struct sim_port *port)
{
	return TUNNEL_IDENTITY |
	       (sim_can_tristate(port) ? TUNNEL_HAS_TRISTATE : 0) |
	       (sim_has_epp(port) ? TUNNEL_HAS_EPP : 0);
}

static uint8_t outcome(bool answered)
{
	return answered ? 0 : TUNNEL_TIMED_OUT;
}

uint8_t tunnel_perform(struct tunnel *tunnel, struct sim_port *port)
{
	uint8_t result = 0;

	switch (tunnel->control & TUNNEL_OPERATION_BITS) {
	case TUNNEL_IDENTIFY:
		return identify(port);
	case TUNNEL_WRITE_DATA:
		sim_write_data(port, tunnel->data);
		break;
	case TUNNEL_READ_DATA:
		return sim_read_data(port);
	case TUNNEL_WRITE_CONTROL:
		sim_write_control(port, tunnel->data);
		break;
	case TUNNEL_READ_STATUS:
		return sim_read_status(port);
	case TUNNEL_SET_DIRECTION:
		sim_set_direction(port, tunnel->data);
		break;
	case TUNNEL_EPP_WRITE_ADDRESS:
		return outcome(sim_epp_write_address(port, tunnel->data));
	case TUNNEL_EPP_WRITE_DATA:
		return outcome(sim_epp_write_data(port, tunnel->data));
	case TUNNEL_EPP_READ_ADDRESS:
		tunnel->read_timed_out |= !sim_epp_read_address(port, &result);
		break;
	case TUNNEL_EPP_READ_DATA:
		tunnel->read_timed_out |= !sim_epp_read_data(port, &result);
		break;
	}
	return result;
}

uint8_t tunnel_take_status(struct tunnel *tunnel)
{
	uint8_t status = outcome(!tunnel->read_timed_out);

	tunnel->read_timed_out = false;
	return status;
}
