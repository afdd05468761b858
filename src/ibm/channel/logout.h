/*
 * What a System/370 channel stores about a malfunction, along with the CSW that reports it:
 * "Limited Channel Logout" and "Channel Extended Logout" in the Principles of Operation.
 */
#pragma once

#include "ibm/channel/subchannel.h"

/* Does nothing unless the CSW has a channel data, channel control or interface control check. */
void log_out_checks(const SubchannelHost *host, uint64_t csw);

/* The same for the status that START I/O stores. It may not change the areas of a full logout. */
void log_out_at_start(const SubchannelHost *host, uint64_t csw);

/* The most that goes where the program's pointer says, as STORE CHANNEL ID gives it. */
uint32_t extended_logout_size(const SubchannelHost *host);
