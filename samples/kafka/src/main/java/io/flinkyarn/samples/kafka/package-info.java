/** The counter, between two Kafka topics. */
@NullMarked
package io.flinkyarn.samples.kafka;

import org.jspecify.annotations.NullMarked;
