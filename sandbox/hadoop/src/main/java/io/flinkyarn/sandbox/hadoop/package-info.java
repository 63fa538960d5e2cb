/** The process that runs the sandbox's HDFS and YARN. */
@NullMarked
package io.flinkyarn.sandbox.hadoop;

import org.jspecify.annotations.NullMarked;
