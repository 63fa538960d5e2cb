/** The reconcilers: they observe, let the lifecycle decide, record, act and report. */
@NullMarked
package io.flinkyarn.controller;

import org.jspecify.annotations.NullMarked;
