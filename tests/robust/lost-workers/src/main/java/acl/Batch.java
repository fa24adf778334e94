package acl;

import java.util.concurrent.CountDownLatch;

public class Batch {
    public static int send(int frames) throws InterruptedException {
        CountDownLatch replies = new CountDownLatch(frames);
        int sent = 0;
        for (int i = 1; i < frames; i++) {
            replies.countDown();
            sent++;
        }
        replies.await();
        return sent;
    }
}
