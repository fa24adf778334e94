package net.nat;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import net.address.Ipv4Address;
import net.filter.Flow;
import net.filter.PortRange;

/** Source NAT behind one public address. A freed port is reused as late as possible. */
public final class NatTable {
    private final Ipv4Address publicAddress;
    private final Deque<Integer> freePorts = new ArrayDeque<>();
    private final Map<Flow, Integer> portByFlow = new HashMap<>();
    private final Map<Integer, Flow> flowByPort = new HashMap<>();

    public NatTable(Ipv4Address publicAddress, PortRange ports) {
        this.publicAddress = publicAddress;
        for (int i = 0; i < ports.size(); i++) {
            freePorts.addLast(ports.get(i));
        }
    }

    /** The flow as the outside sees it. */
    public Flow outbound(Flow flow) {
        Integer port = portByFlow.get(flow);
        if (port == null) {
            if (freePorts.isEmpty()) {
                throw new IllegalStateException("no free port");
            }
            port = freePorts.removeFirst();
            portByFlow.put(flow, port);
            flowByPort.put(port, flow);
        }
        return new Flow(flow.protocol(), publicAddress, port, flow.destination(), flow.destinationPort());
    }

    /** The reply as the inside sees it, or null when nobody asked for it. */
    public Flow inbound(Flow reply) {
        Flow request = flowByPort.get(reply.destinationPort());
        if (request == null) {
            return null;
        }
        return request.destination().equals(reply.source()) ? request.reversed() : null;
    }

    public void close(Flow flow) {
        Integer port = portByFlow.remove(flow);
        if (port != null) {
            flowByPort.remove(port);
            freePorts.addLast(port);
        }
    }
}
