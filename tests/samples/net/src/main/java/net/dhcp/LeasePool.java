package net.dhcp;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import net.address.Cidr;
import net.address.Ipv4Address;
import net.address.MacAddress;

/** Leases the host addresses of a subnet, lowest first. */
public final class LeasePool {
    private final Cidr subnet;
    private final Ipv4Address gateway;
    private final long leaseSeconds;
    private final Map<MacAddress, Ipv4Address> addresses = new HashMap<>();
    private final Map<Ipv4Address, Long> expiries = new HashMap<>();

    public LeasePool(Cidr subnet, Ipv4Address gateway, long leaseSeconds) {
        this.subnet = subnet;
        this.gateway = gateway;
        this.leaseSeconds = leaseSeconds;
    }

    /** Gives a client its old address again, or a free one. */
    public Optional<Ipv4Address> request(MacAddress client, long now) {
        Ipv4Address address = addresses.get(client);
        if (address == null) {
            address = findFree();
        }
        if (address == null) {
            return Optional.empty();
        }
        addresses.put(client, address);
        expiries.put(address, now + leaseSeconds);
        return Optional.of(address);
    }

    private Ipv4Address findFree() {
        for (int host = 1; host < subnet.size() - 1; host++) {
            Ipv4Address candidate = subnet.first().plus(host);
            if (!candidate.equals(gateway) && !expiries.containsKey(candidate)) {
                return candidate;
            }
        }
        return null;
    }

    public void release(MacAddress client) {
        Ipv4Address address = addresses.remove(client);
        expiries.remove(address);
    }

    /** 0 for an address that is not leased. */
    public long secondsLeft(Ipv4Address address, long now) {
        if (!expiries.containsKey(address)) {
            return 0;
        }
        return Math.max(0, expiries.get(address) - now);
    }
}
