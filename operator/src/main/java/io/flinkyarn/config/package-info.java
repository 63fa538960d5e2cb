/** The operator's config file: clusters, distributions, what each namespace may use, defaults. */
@NullMarked
package io.flinkyarn.config;

import org.jspecify.annotations.NullMarked;
