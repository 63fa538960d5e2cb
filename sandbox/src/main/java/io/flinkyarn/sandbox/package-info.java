/**
 * A real Kubernetes API, HDFS, YARN and the operator on one machine, and the means to drive them.
 */
@NullMarked
package io.flinkyarn.sandbox;

import org.jspecify.annotations.NullMarked;
