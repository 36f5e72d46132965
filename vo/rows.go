package vo

import "github.com/musubi/musubi/spguard/rule"

// The tables. GORM derives their names from these types; the schema is in package migrations.

type person struct {
	ID         PersonID
	Anchor     string
	Name       string
	Suspended  bool
	CreatedAt  int64
	Mail       string
	Language   string
	NameKey    string
	ContactKey string
	Gone       bool
}

type account struct {
	ID         AccountID
	PersonID   PersonID
	IDP        string          `gorm:"column:idp"`
	Attributes rule.Attributes `gorm:"serializer:json"`
	SignedInAt int64
	Reminded   int64
	// Until then, it may come once with other salted identifiers.
	MayChangeUntil int64
}

func (a account) asserted() rule.Person { return rule.Person{IDP: a.IDP, Attributes: a.Attributes} }

type identifier struct {
	Kind      string `gorm:"primaryKey"`
	Value     string `gorm:"primaryKey"`
	IDP       string `gorm:"primaryKey;column:idp"`
	AccountID AccountID
}

type formerIdentifier struct {
	ValueHash string
	Kind      string
	IDPHash   string `gorm:"column:idp_hash"`
	AccountID AccountID
	PersonID  PersonID
}

type formerDetail struct {
	PersonID PersonID
	Value    string
}

type erasure struct{ PersonID PersonID }

type reassignment struct {
	AccountID AccountID
	EarlierID AccountID
	CreatedAt int64
}

type service struct {
	ID           string
	EntityID     string
	Name         string
	URL          string
	Metadata     string
	SignIn       SignInAt
	PseudonymKey string
	Counts       bool
	Support      bool
	Floor        string
	Needs        []Detail `gorm:"serializer:json"`
	Suspended    bool
}

type right struct {
	ServiceID     string
	Name          string
	Title         map[string]string `gorm:"serializer:json"`
	Rule          rule.Rule         `gorm:"serializer:json"`
	Shareable     bool
	SponsorMaxAge int64
	Approval      bool
	MaxInheritors int
	Inheritors    *rule.Rule        `gorm:"serializer:json"`
	Terms         map[string]string `gorm:"serializer:json"`
}

type appointment struct {
	ServiceID string
	EPPN      string `gorm:"column:eppn"`
	PersonID  *PersonID
}

type group struct {
	ID               int64
	Slug             string
	Name             string
	SponsorAccountID AccountID
	CreatedAt        int64
	ParentID         *int64
	Description      string
	NameKey          string
	Joining          Joining
	Listed           bool
	Archived         bool
	Suspended        bool
	EndsAt           int64
	Reminded         int64
	Vacant           bool
	SuccessorID      *PersonID
}

type membership struct {
	GroupID   int64
	PersonID  PersonID
	Role      Role
	CreatedAt int64
	Suspended bool
	EndsAt    int64
	Reminded  int64
}

type ban struct {
	GroupID   int64
	PersonID  PersonID
	Origin    PersonID
	CreatedAt int64
}

type outdatedInvitation struct {
	GroupID     int64
	PersonID    PersonID
	LastID      InvitationID
	LastAdminID InvitationID
}

type request struct {
	GroupID   int64
	PersonID  PersonID
	Message   string
	CreatedAt int64
}

type invitation struct {
	ID         InvitationID
	GroupID    int64
	SecretHash string
	Note       string
	Mail       string
	NoteKey    string
	Language   string
	Role       Role
	EndsAt     int64
	UsesLeft   int
	CreatedBy  *PersonID
	ExpiresAt  int64
}

type invitationUse struct {
	InvitationID InvitationID
	PersonID     PersonID
}

type letter struct {
	ID           int64
	InvitationID *InvitationID
	Recipient    string
	Content      Letter `gorm:"serializer:json"`
	Attempts     int
	DueAt        int64
	Problem      string
	CreatedAt    int64
}

type approval struct {
	GroupID   int64  `gorm:"primaryKey"`
	ServiceID string `gorm:"primaryKey"`
	RightName string `gorm:"primaryKey"`
	Granted   Approval
	Asked     bool
}

type acceptance struct {
	PersonID    PersonID `gorm:"primaryKey"`
	ServiceID   string   `gorm:"primaryKey"`
	RightName   string   `gorm:"primaryKey"`
	Fingerprint string
	CreatedAt   int64
}

type application struct {
	ID        ApplicationID
	AccountID AccountID
	ServiceID string
	Replaces  bool
	EntityID  string
	Name      string
	URL       string
	Metadata  string
	SignIn    SignInAt
	Declined  bool
	Reason    string
	CreatedAt int64
}

type withheldRight struct {
	GroupID   int64
	ServiceID string
	RightName string
}

type block struct {
	GroupID   int64
	ServiceID string
}

type connection struct {
	GroupID   int64
	ServiceID string
	Agreed    bool
}

type auditEntry struct {
	ID        int64
	At        int64
	ActorID   *PersonID
	Action    string
	GroupID   *int64
	ServiceID string
	PersonID  *PersonID
	Detail    string
}

type change struct {
	ID        Cursor
	At        int64
	GroupID   int64
	PersonID  PersonID
	ServiceID string
}

type credential struct {
	ID         CredentialID
	IDP        string `gorm:"column:idp"`
	SecretHash string
	CreatedAt  int64
}

type consent struct {
	AccountID   AccountID `gorm:"primaryKey"`
	ServiceID   string    `gorm:"primaryKey"`
	Agreed      bool
	Fingerprint string
}

type factor struct {
	ID        FactorID
	PersonID  PersonID
	Kind      FactorKind
	Name      string
	Sealed    string
	Spent     int64
	CreatedAt int64
}

type protection struct {
	PersonID    PersonID `gorm:"primaryKey"`
	AlwaysAsk   bool
	Failures    int
	LockedUntil int64
	ResetAt     int64
}
