package leases;

import org.junit.platform.suite.api.SelectClasses;
import org.junit.platform.suite.api.Suite;

/** It would fail in the execution that includes it, but that one excludes its engine. */
@Suite
@SelectClasses(Hopeless.class)
class ExcludedContract {
}
