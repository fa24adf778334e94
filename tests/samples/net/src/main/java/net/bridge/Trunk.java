package net.bridge;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import net.address.MacAddress;

/** A port that carries several VLANs, and the VLAN of each station behind it. */
public final class Trunk {
    private final Map<MacAddress, Integer> vlanByStation = new HashMap<>();
    private final List<Integer> announced = new ArrayList<>();

    public void assign(MacAddress station, int vlan) {
        if (vlan < 1 || vlan > 4094) {
            throw new IllegalArgumentException("reserved VLAN: " + vlan);
        }
        vlanByStation.put(station, vlan);
        announced.add(vlan);
    }

    public boolean shareVlan(MacAddress one, MacAddress other) {
        Integer vlan = vlanByStation.get(one);
        return vlan != null && vlan.equals(vlanByStation.get(other));
    }

    /** Each VLAN once, in the order of first use. */
    public List<Integer> vlans() {
        Collection<Integer> distinct = new LinkedHashSet<>(announced);
        return List.copyOf(distinct);
    }
}
