import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.Writer;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.logging.Logger;

/** Each method's name starts with its effect. The methods are analysed, never run. */
class Cases {
    interface Shape { int getArea(); }
    static class Square implements Shape { public int getArea() { return 4; } }
    interface Meter { int getReading(); }
    static class Counting implements Meter { int reads; public int getReading() { return ++reads; } }
    interface Unknown { int getSize(); int next(); boolean issue(); }
    interface Step { void go(); }
    static class Plain { void finish() { } }
    static class Quitting extends Plain { void finish() { System.exit(0); } }
    static class Holder {
        final List<Object> items = new ArrayList<>();
        Holder(Object first) { items.add(first); }
    }
    static class Registering { Registering(List<Object> all) { all.add(this); } }
    static class Box { int[] values; Box(int[] values) { this.values = values; } void zero() { values[0] = 0; } }

    static final Logger LOG = Logger.getLogger("cases");
    static int total;
    static Step stored = () -> new File("x").delete();
    final List<String> names = new ArrayList<>();
    final Map<String, int[]> ports = new HashMap<>();
    final AtomicInteger serial = new AtomicInteger();
    final ReadWriteLock lock = null;
    byte[] data;
    int hash;
    int checksum;
    Writer out;

    int pureRead() { return names.size() + ports.get("a")[0] + total; }
    int pureLoop() { int sum = 0; for (String name : names) { sum += name.length(); } return sum; }
    List<String> pureSortedCopy() { List<String> copy = new ArrayList<>(names); Collections.sort(copy); return copy; }
    String pureBuilder() { return new StringBuilder().append(names).reverse().toString(); }
    byte[] pureSerialize() {
        byte[] bytes = new byte[9];
        ByteBuffer buffer = ByteBuffer.wrap(bytes);
        for (String name : names) { buffer.putInt(name.length()).put(data); }
        return bytes;
    }
    byte[] pureStream() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        new DataOutputStream(bytes).writeInt(hash);
        return bytes.toByteArray();
    }
    int pureParse() { return ByteBuffer.wrap(data).getInt(); }
    int pureAbsoluteGet(ByteBuffer buffer) { return buffer.getInt(4); }
    byte[] pureClone() { byte[] copy = data.clone(); Arrays.fill(copy, (byte) 0); return copy; }
    byte[] pureCopy() { byte[] copy = new byte[4]; System.arraycopy(data, 0, copy, 0, 4); return copy; }
    int pureCachedHash() { if (hash == 0) { hash = names.hashCode(); } return hash; }
    int pureLogging() { LOG.info("a"); System.out.println(names); return 1; }
    Object pureNew() { return new Holder(this); }
    Object pureFillsItsOwn() { Box box = new Box(new int[1]); box.zero(); return box; }
    int pureRecursion(int n) { return n == 0 ? 0 : pureRecursionToo(n - 1); }
    int pureRecursionToo(int n) { return pureRecursion(n) + 1; }
    int pureThrow() { throw new IllegalStateException("no " + hash); }
    long pureLambda() { return names.stream().filter(name -> name.isEmpty()).count(); }
    int pureOverride(Shape shape) { return shape.getArea(); }
    int pureUnknownQuery(Unknown unknown) { return unknown.getSize(); }
    int pureLocked() { lock.readLock().lock(); try { return hash; } finally { lock.readLock().unlock(); } }
    Object pureGrouping() {
        Map<Integer, List<String>> groups = new HashMap<>();
        for (String name : names) { groups.put(1, new ArrayList<>()); groups.get(1).add(name); }
        return groups;
    }
    boolean pureFileQuery(String name) { return new File(name).exists(); }

    void mutatesStatic() { total++; }
    int mutatesLazyField() { if (checksum == 0) { checksum = 1; } return checksum; }
    void mutatesLock() { lock.writeLock().lock(); }
    boolean mutatesList() { return names.add("a"); }
    void mutatesElement() { ports.get("a")[0] = 1; }
    void mutatesView() { ports.keySet().clear(); }
    void mutatesThroughIterator() { Iterator<String> it = names.iterator(); it.next(); it.remove(); }
    void mutatesThroughWrapper() { ByteBuffer.wrap(data).putInt(1); }
    void mutatesThroughNewObject(int[] values) { new Box(values).zero(); }
    void mutatesThroughCopy() { new ArrayList<>(ports.values()).get(0)[0] = 1; }
    void mutatesByCopying() { System.arraycopy(new byte[4], 0, data, 0, 4); }
    int mutatesPosition(ByteBuffer buffer) { return buffer.getInt(); }
    int mutatesAtomic() { return serial.getAndIncrement(); }
    Object mutatesInConstructor(List<Object> all) { return new Registering(all); }
    void mutatesInLambda() { names.forEach(name -> total++); }
    int mutatesInOverride(Meter meter) { return meter.getReading(); }
    int mutatesUnknown(Unknown unknown) { return unknown.next(); }
    boolean mutatesUnknownThatLooksLikeAQuery(Unknown unknown) { return unknown.issue(); }
    int mutatesInACycle(int n) { return n == 0 ? total++ : mutatesInACycleToo(n); }
    int mutatesInACycleToo(int n) { return mutatesInACycle(n - 1); }

    boolean dangerousDelete(File file) { return file.delete(); }
    void dangerousWrite(Path path) throws IOException { Files.writeString(path, ""); }
    void dangerousOpenWriter() throws IOException { out.write("a"); }
    Object dangerousProcess() throws IOException { return new ProcessBuilder("true").start(); }
    Object dangerousConnection() throws IOException { return new Socket("localhost", 1); }
    Object dangerousLookup(String host) throws IOException { return InetAddress.getByName(host); }
    void dangerousHalt() { Runtime.getRuntime().halt(1); }
    boolean dangerousIndirectly() { return dangerousDelete(null); }
    void dangerousInOverride(Plain plain) { plain.finish(); }
    void dangerousInStoredLambda(Step step) { step.go(); }
    void dangerousMethodReference(List<File> files) { files.forEach(File::delete); }
    void dangerousInLibrary(org.junit.rules.TemporaryFolder folder) { folder.delete(); }
    native int dangerousNative();
}
