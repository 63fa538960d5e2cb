/**
 * YARN, storage, Flink and the launcher as one deterministic, single-threaded world. Nothing
 * happens in it except while its clock is advanced or one of its boundaries is called.
 */
package io.flinkyarn.model;
