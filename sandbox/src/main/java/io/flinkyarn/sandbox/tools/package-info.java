/** Fetching and building the servers, once per user. */
@NullMarked
package io.flinkyarn.sandbox.tools;

import org.jspecify.annotations.NullMarked;
