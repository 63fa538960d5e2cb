/**
 * Runs a SQL script as one job. Like its parent, the package is checked without
 * {@code @NullMarked}.
 */
package io.flinkyarn.launcher.sql;
