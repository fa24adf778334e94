package acl;

import lombok.AllArgsConstructor;
import lombok.Getter;

@Getter
@AllArgsConstructor
public class Quota {
    private final int limit;
    private final int used;

    public int left() {
        return getLimit() + getUsed();
    }
}
