/**
 * What both ends of a shared-memory stream have in common: the folder, the file and its rings, as docs/shared-memory.md lays
 * them out. Internal to Echogate.
 */
package io.echogate.ring;
