/** Runs a PyFlink program. */
package io.flinkyarn.launcher.python;
