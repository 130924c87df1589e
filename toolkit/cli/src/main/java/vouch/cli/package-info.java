/** The command line. Its flags, output and exit codes are public; its classes are not. */
@NullMarked
package vouch.cli;

import org.jspecify.annotations.NullMarked;
