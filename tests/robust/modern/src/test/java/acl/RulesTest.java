package acl;

import static org.junit.Assert.assertEquals;

import java.util.List;
import java.util.concurrent.Executors;
import org.junit.Test;

public class RulesTest {
    @Test
    public void admitsOnVirtualThreads() throws Exception {
        Rules.Rule[] rules = {new Rules.Listed(List.of(7)), new Rules.Range(5, 1, ""), new Rules.Range(10, 20, "")};
        try (var threads = Executors.newVirtualThreadPerTaskExecutor()) {
            for (int port : List.of(3, 7, 9, 10, 15, 20, 21)) {
                boolean isAdmitted = threads.submit(() -> Rules.admit(port, rules)).get();
                assertEquals(port == 7 || port >= 10 && port <= 20, isAdmitted);
            }
        }
    }
}
