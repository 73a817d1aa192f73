/*
 * The part of a graph that some of its nodes need, without repeats. What varies from sample to
 * sample is rewritten with + - * /, negation, exp, sinh, cosh, conj, re, im and abs of a real.
 */
#pragma once

#include "dynamics/graph.h"

typedef struct MapGraph {
    Graph graph;
    int varies; /* the variables that differ between samples */

    /* Until map_graph_close. */
    const Graph *source;
    int *copies;     /* of each of the source's nodes, or -1 */
    bool *real;      /* whether each of them has only real values */
    const char *why; /* what could not be rewritten so, or NULL */
} MapGraph;

/* The source must not grow before map_graph_close; the caller frees `graph` with graph_free. */
MapGraph map_graph_open(const Graph *source, int varies);
void map_graph_close(MapGraph *map);

/* Each returns a node of map->graph. An operation with one operand has -1 for `right`. */
int map_graph_copy(MapGraph *map, int source_node);
int map_graph_node(MapGraph *map, ExprOp op, int left, int right);
int map_graph_number(MapGraph *map, double re, double im);
