public class FirewallRule {
    public MacAddress dl_dst;
    public boolean any_dl_dst;
    public int priority;

    public FirewallRule() {
        dl_dst = MacAddress.NONE;
        any_dl_dst = true;
        priority = 0;
    }

    public boolean isSameAs(FirewallRule r) {
        if (any_dl_dst != r.any_dl_dst) {
            return false;
        }
        if (!any_dl_dst && dl_dst != r.dl_dst) {
            return false;
        }
        return true;
    }
}
