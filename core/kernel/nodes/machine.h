/* The node machine, as a commit uses it. */
#ifndef CORE_KERNEL_NODES_MACHINE_H
#define CORE_KERNEL_NODES_MACHINE_H

#include "core/graph/program.h"

extern const NodeMachine node_machine;

#endif
