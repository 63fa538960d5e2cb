/**
 * Clusters as companies have them, of Hadoop's own daemons in separate processes, and the servers
 * beside them.
 */
@NullMarked
package io.flinkyarn.sandbox.cluster;

import org.jspecify.annotations.NullMarked;
