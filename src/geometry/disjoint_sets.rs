//! Sets that are merged as their members are found to touch. Each member has a parent, and a root is its own.

/// The root of the set that `member` is in. After [`merge`] alone that is its least member.
pub(crate) fn root(parents: &mut [usize], mut member: usize) -> usize {
    while parents[member] != member {
        // Path halving: each member on the way skips to its grandparent.
        parents[member] = parents[parents[member]];
        member = parents[member];
    }
    member
}

/// Makes one set of those that two members are in.
pub(crate) fn merge(parents: &mut [usize], members: [usize; 2]) {
    let [a, b] = members.map(|member| root(parents, member));
    parents[a.max(b)] = a.min(b);
}
