/** The process that gives the sandbox a Kafka. */
@NullMarked
package io.flinkyarn.sandbox.kafka;

import org.jspecify.annotations.NullMarked;
