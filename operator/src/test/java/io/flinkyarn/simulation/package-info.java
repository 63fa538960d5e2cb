/** Random histories of one resource: the real agent, in the model world, under faults. */
package io.flinkyarn.simulation;
