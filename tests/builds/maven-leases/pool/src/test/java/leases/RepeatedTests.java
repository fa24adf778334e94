package leases;

import org.junit.platform.suite.api.SelectClasses;
import org.junit.platform.suite.api.Suite;

@Suite
@SelectClasses(LocaleTest.class)
class RepeatedTests {
}
