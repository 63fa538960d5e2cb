/** The commands of {@code kubectl flinkyarn}. */
@NullMarked
package io.flinkyarn.plugin;

import org.jspecify.annotations.NullMarked;
