/* One GLSL variable for each location. The stage that writes a location decides its type, and the
 * stage that reads it follows, so the two always link. */
#pragma once

#include "shader/passes/translation.h"

/* A scalar or a vector of the interface. */
struct port {
    SpvStorageClass storage;
    uint32_t type;
    uint32_t bank;
    uint32_t location;
    uint32_t component;  /* in words; from 4 on it reaches into the following locations */
    uint32_t qualifiers; /* a bit for each decoration, by its number */
    uint32_t vertex;     /* the id of the index, in an arrayed interface */
};

/* Once every input is known. */
void place_attributes(struct stage *s);
void declare_port(struct stage *s, const struct port *port);
/* The access is the load or the interpolation to repeat on the varying. */
uint32_t load_port(struct stage *s, const struct port *port, const struct ir_instr *access);
void store_port(struct stage *s, const struct port *port, uint32_t value);
