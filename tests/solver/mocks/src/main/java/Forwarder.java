public class Forwarder {
    public interface Switch {
        int portCount();

        void send(int port);
    }

    private Switch target;
    private int frames;

    public void sendToLast() {
        frames++;
        int last = target.portCount() - 1;
        target.send(last);
    }

    public boolean isValid(int port) {
        frames += 2;
        int count = target.portCount();
        return port < count;
    }
}
