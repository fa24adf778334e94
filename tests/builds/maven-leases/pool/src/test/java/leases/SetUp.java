package leases;

import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestPlan;

public class SetUp implements TestExecutionListener {
    static int lastHost;

    @Override
    public void testPlanExecutionStarted(TestPlan plan) {
        lastHost = 20;
    }
}
