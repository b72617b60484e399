package release_test

import (
	"fmt"
	"strings"

	"github.com/lanspread/lanspread/e2e/internal/proc"
)

// A unit holds the values of each key in an installed systemd unit and its drop-in.
type unit map[string][]string

func (s *sandbox) readUnit(name string) unit {
	s.t.Helper()
	files := name
	if strings.HasSuffix(name, ".service") {
		files += " lanspread-.service.d/*.conf"
	}
	u := unit{}
	for line := range strings.Lines(s.run("cd /lib/systemd/system; cat " + files)) {
		if key, values, ok := strings.Cut(line, "="); ok && !strings.HasPrefix(key, "#") {
			u[key] = append(u[key], strings.Fields(values)...)
		}
	}
	return u
}

func (u unit) get(key string) string { return strings.Join(u[key], " ") }

// beginAs runs a command as systemd would for the unit: with its user, its
// environment, its capabilities and its view of the file system.
func (s *sandbox) beginAs(u unit, command string) *proc.Process {
	s.t.Helper()
	steps := []string{"umask " + u.get("UMask")}
	for _, dir := range append(u["ReadWritePaths"], "/var/lib/"+u.get("StateDirectory")) {
		steps = append(steps, fmt.Sprintf("mount --bind %[1]s %[1]s", strings.TrimPrefix(dir, "-")))
	}
	for _, dir := range u["InaccessiblePaths"] {
		steps = append(steps, "mount -t tmpfs -o ro,mode=0 inaccessible "+dir)
	}
	if u.get("ProtectSystem") == "strict" {
		steps = append(steps, "mount -o remount,bind,ro /")
	}
	capabilities := "-all"
	for _, name := range u["AmbientCapabilities"] {
		capabilities += ",+" + strings.ToLower(strings.TrimPrefix(name, "CAP_"))
	}
	steps = append(steps, fmt.Sprintf(
		"exec setpriv --reuid %s --regid %s --init-groups --no-new-privs --inh-caps %[3]s --ambient-caps %[3]s env %s %s",
		u.get("User"), u.get("Group"), capabilities, u.get("Environment"), command))
	return s.begin("unshare", "--mount", "sh", "-ec", strings.Join(steps, "\n"))
}

// startUnit starts a service, or those that a target wants.
func (s *sandbox) startUnit(name string) (processes []*proc.Process) {
	s.t.Helper()
	u := s.readUnit(name)
	for _, wanted := range u["Wants"] {
		processes = append(processes, s.startUnit(wanted)...)
	}
	if command := u.get("ExecStart"); command != "" {
		p := s.beginAs(u, command)
		s.t.Cleanup(func() {
			if s.t.Failed() {
				s.t.Logf("end of the log of %s:\n%s", name, proc.Tail(p.Stderr(), 20))
			}
		})
		processes = append(processes, p)
	}
	return processes
}
